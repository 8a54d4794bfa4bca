#pragma once

#include <algorithm>

#include "sim/dynamics.hpp"

namespace capnolab::sim {

/// What a task does to the participant. It is all invented, so that a model has something to find.
class Mind {
 public:
  void step(Seconds step) {
    effort_ = follow(effort_, load_, step, Seconds(3));
    tiredness_ = follow(tiredness_, load_, step, Seconds(300));
    drift_ = follow(drift_, wandering_ ? 1 : 0, step, Seconds(0.5));
  }

  void set_load(Percent load) { load_ = std::clamp(load.value / 100, 0.0, 1.0); }
  void set_wandering(bool wandering) { wandering_ = wandering; }

  /// Each is from 0 to 1.
  double effort() const { return effort_; }
  double tiredness() const { return tiredness_; }
  double drift() const { return drift_; }

 private:
  double load_ = 0;
  bool wandering_ = false;
  double effort_ = 0;
  double tiredness_ = 0;
  double drift_ = 0;
};

}  // namespace capnolab::sim
