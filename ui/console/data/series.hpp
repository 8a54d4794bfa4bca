#pragma once

#include <cstddef>
#include <vector>

#include "core/time.hpp"

namespace capnolab {

struct TimeRange {
  RunTime from;
  RunTime to;

  Duration length() const { return to - from; }
  /// From 0 at its start to 1 at its end.
  double share(RunTime time) const { return to_seconds(time - from) / to_seconds(length()); }
  RunTime at(double share) const { return from + from_seconds(share * to_seconds(length())); }
};

/// All the samples that fall in one column of pixels.
struct PixelColumn {
  float x = 0;  ///< in pixels; outside the chart for the neighbours that a line runs off to
  float first = 0;
  float least = 0;
  float most = 0;
  float last = 0;
  bool joined = false;  ///< no gap lies between it and the column before
};

/// One channel for a whole run. Drawing it costs about the same whether it holds a minute or a day.
class Series {
 public:
  /// Times must increase. A missing value is a gap.
  void append(RunTime time, double value, bool after_gap);
  /// Forgets what is older than this, once there is twice as much.
  void keep_only(Duration span);

  /// Keeps each pixel's extremes, so that no spike is lost.
  std::vector<PixelColumn> columns(TimeRange range, int pixels) const;
  /// The sample nearest to `time`, or `missing` in a gap or further off than `reach`.
  double value_at(RunTime time, Duration reach) const;

  /// The samples in `range` on a grid of `rate`, with `missing` in the gaps, and the time of the first.
  std::pair<RunTime, std::vector<double>> regular(TimeRange range, Hertz rate) const;

  /// The samples in `range`, with their times.
  std::vector<std::pair<RunTime, double>> within(TimeRange range) const;

 private:
  struct Extremes {
    float least;
    float most;
  };

  Extremes extremes(std::size_t begin, std::size_t end) const;
  std::size_t first_from(RunTime time, std::size_t begin, std::size_t end, std::size_t guess) const;

  std::vector<RunTime> times_;
  std::vector<float> values_;
  std::vector<std::vector<Extremes>> levels_;  // level n sums up blocks of 8^(n+1) samples
  std::vector<std::size_t> gaps_;              // each is the first sample after a gap
  bool in_gap_ = false;
};

}  // namespace capnolab
