#pragma once

#include <deque>
#include <optional>

#include "core/time.hpp"

namespace capnolab {

/// The slope of a signal over the last minute.
class Trend {
 public:
  void add(RunTime time, double value);
  /// Per second. Nothing until there is half a minute of signal, or while the slope is lost in the noise.
  std::optional<double> slope() const { return slope_; }

 private:
  struct Point {
    RunTime time;
    double value;
  };

  std::deque<Point> points_;
  std::optional<double> slope_;
};

/// When the body, not the reading, will cross a limit that is `margin` away and nearing at `closing_rate` per
/// second. On a ramp, a first-order sensor trails the body by exactly its time constant, `lag`.
/// Nothing if that is never, or more than an hour off.
std::optional<Duration> time_to_limit(double margin, double closing_rate, Duration lag);

}  // namespace capnolab
