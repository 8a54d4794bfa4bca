#pragma once

#include <span>

#include "analysis/acoustic/front_end.hpp"

namespace capnolab {

/// How long the pulse takes from the `near` sensor to the `far` one, by cross-correlation. Missing unless the
/// two are alike at a delay that is under half a beat.
Seconds transit_time(std::span<const BodyFrame> near, std::span<const BodyFrame> far, Seconds beat);

/// A cuff's reading, and the transit time when it was taken.
struct CuffCalibration {
  /// About as long as a cuff takes.
  static constexpr Seconds span{30};

  MmHg systolic;
  Seconds transit{};

  /// Takes the pressure to be in proportion to the speed of the pulse.
  MmHg systolic_at(Seconds later) const { return systolic * (transit / later); }
};

/// From the transit times, in seconds, of the span up to the reading. Nothing unless there are five seconds'
/// worth.
std::optional<CuffCalibration> calibrate_cuff(MmHg systolic, const std::vector<double>& transits);

}  // namespace capnolab
