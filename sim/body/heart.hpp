#pragma once

#include <utility>

#include "sim/dynamics.hpp"

namespace capnolab::sim {

/// Turns the mean heart rate into beats, which quicken as the lungs fill and swing with the baroreflex.
class Heart {
 public:
  Heart(Hertz rate, std::uint64_t seed)
      : random_(seed, "heart"), interval_(1 / rate.value), mean_(interval_) {}

  /// `calm` is 1 at ease, and less where the vagus has let go.
  void step(Seconds step, Hertz mean_rate, Litres lung_volume, double calm = 1) {
    const double breathing = 0.06 * calm * std::tanh((lung_volume.value - 0.3) / 0.5);
    pace_ = mean_rate * (1 + breathing + baroreflex_now_);
    phase_ += pace_.value * step.count();
    since_beat_ += step;
    if (phase_ < 1) return;
    phase_ -= 1;
    const Seconds overshoot(phase_ / pace_.value);
    interval_ = std::exchange(since_beat_, overshoot) - overshoot;
    mean_ += (interval_ - mean_) / 5;
    baroreflex_now_ = baroreflex_.step(interval_, random_);
  }

  Seconds until_beat() const { return Seconds((1 - phase_) / pace_.value); }
  Seconds since_beat() const { return since_beat_; }
  Seconds last_interval() const { return interval_; }
  /// Over the last few beats, as a monitor shows it.
  Hertz rate() const { return {1 / mean_.count()}; }

 private:
  Random random_;
  Wander baroreflex_{0.025, Seconds(4)};
  double baroreflex_now_ = 0;
  Hertz pace_{1};
  double phase_ = 0;
  Seconds since_beat_{0};
  Seconds interval_;
  Seconds mean_;
};

}  // namespace capnolab::sim
