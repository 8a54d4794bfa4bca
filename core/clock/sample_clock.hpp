#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "core/time.hpp"

namespace capnolab {

/// Times a regular stream from its sample count. A sample cannot arrive before it was taken, so the true
/// times lie along the lower edge of the arrivals, whatever bursts an adapter makes.
class SampleClock {
 public:
  struct Stamp {
    RunTime first;
    double period_ns = 0;
    bool after_break = false;
  };

  SampleClock(Hertz rate, Pace pace);

  /// Each block starts where the last ended, unless there was a break.
  Stamp stamp(RunTime arrival, std::size_t frames);
  /// The count no longer says how much time has passed.
  void interrupt() { counting_ = false; }

 private:
  struct Point {
    double count;
    double delay_s;  // arrival, less where the nominal rate puts the sample
  };

  double expected_delay(double count) const { return intercept_ + slope_ * count; }
  bool close_window();
  void fit();

  double period_s_;
  Duration window_;
  double lost_beyond_s_;

  bool counting_ = false;
  RunTime origin_;
  std::optional<RunTime> next_;
  double count_ = 0;
  RunTime window_end_;
  std::optional<Point> earliest_;  // of the open window
  std::deque<Point> edge_;
  int late_windows_ = 0;
  double intercept_ = 0;
  double slope_ = 0;
};

}  // namespace capnolab
