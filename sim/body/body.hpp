#pragma once

#include "sim/body/heart.hpp"
#include "sim/body/lungs.hpp"
#include "sim/body/mind.hpp"
#include "sim/body/physiology.hpp"

namespace capnolab::sim {

/// The one participant behind every instrument. Breaths and beats follow the physiology and never act back
/// on it, so a rehearsal on Physiology alone meets the same person.
class Body {
 public:
  static constexpr Seconds tick{0.005};

  Body(const Participant& person, std::uint64_t seed)
      : physiology_(person, seed),
        lungs_(vitals(), seed),
        heart_(vitals().heart_rate, seed),
        rate_in_pain_{Random(seed, "pain").uniform(7, 15) / 60} {}

  /// Lives for one tick.
  void step(const Gas& inspired) {
    constexpr int ticks_per_slow_step = 50;
    if (++ticks_ % ticks_per_slow_step == 0) physiology_.step(tick * ticks_per_slow_step, inspired);
    lungs_.step(tick, vitals(), inspired.co2);
    pain_ = follow(pain_, in_pain_ ? 1 : 0, tick, Seconds(12));
    mind_.step(tick);
    heart_.step(tick, vitals().heart_rate + rate_in_pain_ * pain_ + Hertz{0.1} * mind_.effort(),
                lungs_.volume(), (1 - pain_ / 2) * (1 - 0.3 * mind_.effort()));
  }

  void set_work(Watts rate) { physiology_.set_work(rate); }
  void set_reading(bool aloud) { reading_ = aloud; }
  bool is_reading() const { return reading_; }
  /// Only sensors on the skin notice it.
  void set_moving(bool moving) { moving_ = moving; }
  bool is_moving() const { return moving_; }
  /// What it does to the heart is invented, so that a model has something to find.
  void set_in_pain(bool in_pain) { in_pain_ = in_pain; }
  MmHg systolic() const { return {118 + 22 * pain_}; }
  /// From the neck to the wrist.
  Seconds pulse_transit() const { return Seconds(0.085 * 118 / systolic().value); }

  Seconds time() const { return tick * ticks_; }
  const Vitals& vitals() const { return physiology_.vitals(); }
  const Lungs& lungs() const { return lungs_; }
  const Heart& heart() const { return heart_; }
  const Mind& mind() const { return mind_; }
  Mind& mind() { return mind_; }

 private:
  Physiology physiology_;
  Lungs lungs_;
  Heart heart_;
  Mind mind_;
  Hertz rate_in_pain_;
  double pain_ = 0;
  bool in_pain_ = false;
  bool moving_ = false;
  std::int64_t ticks_ = 0;
  bool reading_ = false;
};

}  // namespace capnolab::sim
