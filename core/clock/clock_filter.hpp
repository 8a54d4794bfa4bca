#pragma once

#include <deque>

#include "core/time.hpp"

namespace capnolab {

/// Fits a host's clock to the run clock from probes. Delay only ever adds to a round trip, so the quickest
/// probes are the truest, and the line goes through those alone.
class ClockFilter {
 public:
  explicit ClockFilter(Pace pace) : pace_(pace) {}

  void add(HostTime asked, RunTime answer, HostTime heard);

  bool synced() const { return probes_ >= 8; }
  /// It has seen enough seconds to know the drift, which alone can be 0.1 ms in each of them.
  bool settled() const { return best_.size() >= 4; }
  RunTime to_run(HostTime time) const;
  /// Positive when the host's clock runs fast.
  double drift_ppm() const { return -slope_ * 1e6; }
  Duration round_trip() const { return round_trip_; }

 private:
  struct Point {
    double host_s;    // since origin_
    double offset_s;  // of the run clock, in wall seconds
    Duration round_trip;
  };

  double offset_at(double host_s) const { return intercept_ + slope_ * host_s; }
  void fit();

  Pace pace_;
  HostTime origin_;
  std::deque<Point> best_;  // the quickest probe of each second
  long probes_ = 0;
  double intercept_ = 0;
  double slope_ = 0;
  Duration round_trip_{};
};

}  // namespace capnolab
