#pragma once

#include <future>
#include <optional>
#include <vector>

#include "analysis/statistics/estimate.hpp"
#include "ui/console/data/session.hpp"
#include "ui/console/drawing/chart.hpp"

namespace capnolab {

/// The report's analysis, run again every second on what has come so far. Its figures are provisional, since
/// the procedure judges each breath against the whole point.
class LiveWashout {
 public:
  struct Result {
    std::vector<Shade> inspirations;
    std::string problem;
    // Of the point that is being recorded or checked, and otherwise of the last moments.
    int rejected = 0;
    Estimate most;
    Estimate least;
  };

  void update(const Session& session);
  const Result& result() const { return result_; }
  MmHg total() const { return total_; }
  /// The stretch of the point that is being recorded or checked.
  const std::optional<TimeRange>& point() const { return point_; }

 private:
  Result result_;
  MmHg total_{missing};
  std::optional<TimeRange> point_;
  std::future<Result> pending_;
  HostTime next_;
};

}  // namespace capnolab
