#pragma once

#include <deque>
#include <span>
#include <vector>

#include "core/store/recording.hpp"

namespace capnolab {

/// Gives a stream on a regular grid that starts at zero on the run clock, holding only a page of it at a
/// time.
///
/// A waveform gives its nearest sample, or its mean about the point where the grid is much the slower.
/// A reading stands until the next is overdue. Anything in a gap is `missing`.
class GridReader {
 public:
  GridReader(Recording& recording, RecordedStream stream, Hertz rate);

  /// A value for each channel, which lasts until the next call.
  std::span<const double> next();

  /// How many points it takes to reach `end`.
  static std::int64_t points_until(RunTime end, Hertz rate);

 private:
  bool has_sample();
  void drop_sample();
  bool in_gap(double time_s);
  void hold_latest(double time_s);
  void take_nearest(double time_s);
  void take_mean(double time_s);

  Recording& recording_;
  RecordedStream stream_;
  Hertz rate_;
  double point_ = 0;
  std::int64_t page_ = 0;
  bool at_end_ = false;
  std::deque<double> times_s_;
  std::deque<double> values_;
  std::deque<Gap> gaps_;
  std::vector<double> held_;
  double held_at_s_ = 0;
  std::vector<double> result_;
};

}  // namespace capnolab
