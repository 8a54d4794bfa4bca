#pragma once

#include <string>
#include <string_view>

#include "analysis/heart/intervals.hpp"

namespace capnolab {

inline constexpr Seconds epoch_length{60};
/// An epoch counts as whole if no more than this is cut off its end.
inline constexpr Seconds epoch_slack{3};

/// All 46. docs/heart.md defines them.
const std::vector<std::string>& hrv_feature_names();
/// The first so many are those of the time domain.
inline constexpr std::size_t time_domain_features = 18;

struct HrvEpoch {
  Seconds start{};
  std::size_t ectopic = 0;  ///< intervals, as are the dropouts
  std::size_t dropouts = 0;
  Percent coverage;  ///< of the epoch, by normal intervals
  std::vector<double> features;
  std::string reason;  ///< why every feature is missing

  double operator[](std::string_view name) const;
};

/// From those of some screened intervals, in order of time, that end in the epoch.
HrvEpoch measure_epoch(std::span<const BeatInterval> intervals, Seconds start);

/// Every whole epoch between two times, laid end to end from the first.
std::vector<HrvEpoch> measure_epochs(std::span<const BeatInterval> intervals, Seconds from, Seconds to);

/// An interval against the next, in ms.
struct PoincarePoint {
  double first = 0;
  double second = 0;
};

/// Of the normal intervals that end between two times.
std::vector<PoincarePoint> poincare_points(std::span<const BeatInterval> intervals, Seconds from, Seconds to);

/// The spread of the points across the line of identity and along it, round their centre. All in ms.
struct PoincareEllipse {
  double centre = missing;
  double sd1 = missing;
  double sd2 = missing;

  /// A closed line round it.
  std::vector<PoincarePoint> outline() const;
};
PoincareEllipse poincare_ellipse(std::span<const PoincarePoint> points);

/// Both axes of a plot, in ms. Its quarters are round numbers.
struct PoincareAxis {
  double least = 0;
  double most = 0;

  double share(double ms) const { return (ms - least) / (most - least); }
};
PoincareAxis poincare_axis(std::span<const PoincarePoint> points);

}  // namespace capnolab
