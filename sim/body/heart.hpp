#pragma once

#include "sim/dynamics.hpp"

namespace capnolab::sim {

/// Turns the mean heart rate into beats, which quicken as the lungs fill and swing with the baroreflex.
class Heart {
 public:
  Heart(Hertz rate, std::uint64_t seed)
      : random_(seed, "heart"), interval_(1 / rate.value), mean_(interval_) {}

  void step(Seconds step, Hertz mean_rate, Litres lung_volume) {
    const double breathing = 0.06 * std::tanh((lung_volume.value - 0.3) / 0.5);
    phase_ += mean_rate.value * (1 + breathing + baroreflex_now_) * step.count();
    since_beat_ += step;
    if (phase_ < 1) return;
    phase_ -= 1;
    interval_ = since_beat_;
    since_beat_ = Seconds(0);
    mean_ += (interval_ - mean_) / 5;
    baroreflex_now_ = baroreflex_.step(interval_, random_);
  }

  Seconds since_beat() const { return since_beat_; }
  Seconds last_interval() const { return interval_; }
  /// Over the last few beats, as a monitor shows it.
  Hertz rate() const { return {1 / mean_.count()}; }

 private:
  Random random_;
  Wander baroreflex_{0.025, Seconds(4)};
  double baroreflex_now_ = 0;
  double phase_ = 0;
  Seconds since_beat_{0};
  Seconds interval_;
  Seconds mean_;
};

}  // namespace capnolab::sim
