#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// One upstroke or downstroke of a capnogram.
struct Swing {
  Seconds onset{};
  MmHg from;
  MmHg to;

  bool falls() const { return to < from; }
};

/// Finds the swings that are breathing, and passes over clefts, humps and heartbeat ripple.
///
/// A swing counts if it is a fair share of the one before it, or else of the trace in the seconds after it.
/// A cleft is dwarfed on both sides. The small breaths that follow a step up in inspired CO2 are dwarfed on
/// one side only, so no baseline or threshold has to catch up with them.
class SwingFinder {
 public:
  /// `start` is the time of the first sample.
  SwingFinder(Hertz rate, Seconds start);

  /// No sample may be missing.
  void push(MmHg sample, std::vector<Swing>& swings);
  void finish(std::vector<Swing>& swings);

 private:
  struct Turn {
    long index = 0;
    double value = 0;
  };

  long count() const { return dropped_ + static_cast<long>(trace_.size()); }
  double at(long index) const { return trace_[index - dropped_]; }
  void follow(double smoothed);
  void settle(bool at_end, std::vector<Swing>& swings);
  double range_after(const Turn& turn) const;
  Seconds onset_of(const Turn& from, const Turn& to) const;

  Hertz rate_;
  Seconds start_;
  std::size_t smoothing_;
  long look_ahead_;

  std::deque<double> raw_;
  double raw_sum_ = 0;
  double noise_ = 0.1;
  std::deque<double> trace_;  // smoothed, for the last minute or so
  long dropped_ = 0;

  Turn high_;  // the extremes since the last turn
  Turn low_;
  int direction_ = 0;
  std::deque<Turn> turns_;      // not yet judged
  std::optional<Turn> anchor_;  // where the next swing starts
  double last_size_ = 0;
  int last_direction_ = 0;
};

}  // namespace capnolab
