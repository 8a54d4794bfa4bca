#pragma once

#include "sim/dynamics.hpp"

namespace capnolab::sim {

/// Turbulence in the mask: a band of noise that grows with flow, higher in pitch at the inlet valve.
class BreathSound {
 public:
  BreathSound(Hertz rate, std::uint64_t seed) : rate_(rate), random_(seed, "breath sound") {}

  void set_flow(LitresPerMinute flow) {
    const Hertz pitch{(flow.value > 0 ? 900 : 400) + 4 * std::abs(flow.value)};
    tuning_ = 2 * std::numbers::pi * (pitch / rate_);
    loudness_ = 0.12 * std::pow(std::abs(flow.value) / 30, 1.2);
  }

  /// The next sample, where full scale is 1.
  double next() {
    const std::uint64_t bits = random_.bits();
    const double turbulence = static_cast<std::int32_t>(bits) * 0x1p-31;
    const double hiss = static_cast<std::int32_t>(bits >> 32U) * 0x1p-31;
    // A state-variable band-pass filter.
    low_ += tuning_ * band_;
    band_ += tuning_ * (loudness_ * turbulence - low_ - band_);
    return band_ + 0.0008 * hiss;
  }

 private:
  Hertz rate_;
  Random random_;
  double tuning_ = 0;
  double loudness_ = 0;
  double low_ = 0;
  double band_ = 0;
};

}  // namespace capnolab::sim
