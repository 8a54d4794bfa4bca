#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string_view>

#include "core/units.hpp"

namespace capnolab::sim {

/// `value` after following `target` for `step` with a first-order lag. Exact for any step.
inline double follow(double value, double target, Seconds step, Seconds lag) {
  return target + (value - target) * std::exp(-step / lag);
}

/// SplitMix64. The distributions of <random> differ between libraries, so a seed would not travel.
class Random {
 public:
  /// Each `purpose` has its own sequence, so a new instrument does not change how the participant breathes.
  Random(std::uint64_t seed, std::string_view purpose) : state_(seed) {
    for (const char letter : purpose) state_ = bits() ^ static_cast<unsigned char>(letter);
  }

  std::uint64_t bits() {
    std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EB;
    return mixed ^ (mixed >> 31U);
  }

  double uniform(double least, double most) {
    return least + (most - least) * static_cast<double>(bits() >> 11U) * 0x1p-53;
  }

  /// Close to a standard normal, but never beyond 3.5, so that no seed gives a freak reading.
  double normal() {
    const std::uint64_t word = bits();
    const auto sum = (word & 0xFFFFU) + (word >> 16U & 0xFFFFU) + (word >> 32U & 0xFFFFU) + (word >> 48U);
    return (static_cast<double>(sum) / 0xFFFF - 2) * std::numbers::sqrt3;
  }

 private:
  std::uint64_t state_;
};

/// Noise with a memory (Ornstein-Uhlenbeck), whose spread does not depend on the step.
class Wander {
 public:
  Wander(double spread, Seconds memory) : spread_(spread), memory_(memory) {}

  double step(Seconds step, Random& random) {
    const double kept = std::exp(-step / memory_);
    return value_ = value_ * kept + spread_ * std::sqrt(1 - kept * kept) * random.normal();
  }

 private:
  double spread_;
  Seconds memory_;
  double value_ = 0;
};

}  // namespace capnolab::sim
