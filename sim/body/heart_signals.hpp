#pragma once

#include "sim/body/body.hpp"

// What the heart gives to sensors on the skin. The shapes are invented. `ago` counts back from the body's
// last tick.

namespace capnolab::sim {

/// Lead II, without noise.
Volts ecg_of(const Body& body, Seconds ago);

enum class Site { neck, wrist, chest };

/// An acoustic sensor: a gel pad on the neck or the wrist, or a stethoscope on the chest.
class SkinSound {
 public:
  SkinSound(Site site, std::uint64_t seed);

  /// The next sample at 2 kHz or so, where full scale is 1. One that is off the skin hears only its own
  /// noise.
  double next(const Body& body, Seconds ago, bool on_skin);

 private:
  double heart(const Body& body, Seconds ago) const;

  Site site_;
  Random random_;
  double last_noise_ = 0;
  double rubbing_ = 0;
};

}  // namespace capnolab::sim
