#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/statistics/estimate.hpp"
#include "ui/report/washout/review.hpp"

namespace capnolab {

/// PICO2 over the accepted breaths.
struct PointResult {
  Estimate most;
  Estimate least;
  Estimate least_subtracted;
};
PointResult result_of(const ReviewedPoint& point);

/// One HTML page on one subject or several. It gives no pass or fail.
std::string washout_report(const std::vector<SuitTest>& tests, std::optional<MmHg> cutoff);
/// CSV with a row for each breath, the automatic result beside the reviewed one.
std::string washout_breath_table(const std::vector<SuitTest>& tests);

/// Writes both: the table goes beside `html`, with the ending .csv. Returns whether the report is still a
/// draft. Throws InputError if simulated and real tests are mixed, or one is given twice.
bool write_washout_report(const std::vector<SuitTest>& tests, std::optional<MmHg> cutoff, const Path& html);

}  // namespace capnolab
