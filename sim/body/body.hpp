#pragma once

#include "sim/body/heart.hpp"
#include "sim/body/lungs.hpp"
#include "sim/body/physiology.hpp"

namespace capnolab::sim {

/// The one participant behind every instrument. Breaths and beats follow the physiology and never act back
/// on it, so a rehearsal on Physiology alone meets the same person.
class Body {
 public:
  static constexpr Seconds tick{0.005};

  Body(const Participant& person, std::uint64_t seed)
      : physiology_(person, seed), lungs_(vitals(), seed), heart_(vitals().heart_rate, seed) {}

  /// Lives for one tick.
  void step(const Gas& inspired) {
    constexpr int ticks_per_slow_step = 50;
    if (++ticks_ % ticks_per_slow_step == 0) physiology_.step(tick * ticks_per_slow_step, inspired);
    lungs_.step(tick, vitals(), inspired.co2);
    heart_.step(tick, vitals().heart_rate, lungs_.volume());
  }

  void set_work(Watts rate) { physiology_.set_work(rate); }
  void set_reading(bool aloud) { reading_ = aloud; }
  bool is_reading() const { return reading_; }

  Seconds time() const { return tick * ticks_; }
  const Vitals& vitals() const { return physiology_.vitals(); }
  const Lungs& lungs() const { return lungs_; }
  const Heart& heart() const { return heart_; }

 private:
  Physiology physiology_;
  Lungs lungs_;
  Heart heart_;
  std::int64_t ticks_ = 0;
  bool reading_ = false;
};

}  // namespace capnolab::sim
