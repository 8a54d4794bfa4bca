#pragma once

#include "analysis/models/evaluation.hpp"
#include "ui/report/html.hpp"

namespace capnolab {

/// One curve for each, with its AUC in the key.
Html roc_plot(const std::string& title, const std::vector<LevelScore>& scores);

/// The median, the quartiles and the 5th and 95th percentiles of the values at each level.
Html spread_plot(const std::string& title, const std::vector<Level>& levels,
                 std::vector<std::vector<double>> values, bool shows_truth);

}  // namespace capnolab
