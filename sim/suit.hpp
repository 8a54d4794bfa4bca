#pragma once

#include "sim/body/body.hpp"

namespace capnolab::sim {

/// What the procedure forbids during a recording, and people do all the same.
enum class Lapse { none, talking, cough, head_turn };

/// A ventilated pressure suit round the participant, and the gas at the probe in their mouth guard.
/// Concentrations are of dry gas at the suit's pressure.
class Suit {
 public:
  static constexpr MmHg gauge_pressure{222.4};  // 4.3 psid
  static constexpr MmHg pressure = standard_pressure + gauge_pressure;
  static constexpr LitresPerMinute ventilation{220};  // standard litres

  /// A `poor` suit keeps more CO2 in its helmet, and sweeps each breath away slowly.
  Suit(bool poor, std::uint64_t seed, double lapses_per_breath = 0.06);

  /// Follows each of the body's ticks.
  void step(const Body& body);

  /// As the gas that would do the same to the body at sea level.
  Gas inspired() const;
  Percent at_probe() const { return probe_; }
  Percent at_outlet() const { return outlet_; }
  /// Of the present expiration and the inspiration that follows it.
  Lapse lapse() const { return lapse_; }

 private:
  void choose_lapse();
  double stale_share(double progress) const;
  double fresh_share(double progress, Seconds time) const;

  bool poor_;
  double lapses_per_breath_;
  Random random_;
  Wander effort_{0.015, Seconds(30)};
  Wander mixing_{0.05, Seconds(20)};
  double mixing_now_ = 0;
  bool inspiring_ = false;
  Lapse lapse_ = Lapse::none;
  double lapse_size_ = 0;    // from 0 to 1
  double lapse_moment_ = 0;  // as a share of the inspiration
  Percent helmet_;
  Percent exhaled_;
  Percent probe_;
  Percent outlet_;
};

}  // namespace capnolab::sim
