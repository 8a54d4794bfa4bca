#pragma once

#include <vector>

#include "core/units.hpp"

namespace capnolab {

struct ScoredCase {
  double score = 0;
  bool positive = false;
};

struct Roc {
  struct Corner {
    double false_positive_rate = 0;
    double true_positive_rate = 0;
  };

  std::vector<Corner> curve;  ///< from (0, 0) to (1, 1); none unless there are cases of both kinds
  double area = missing;
};

/// Equal scores make one sloping step, so a tie counts as half.
Roc roc_of(std::vector<ScoredCase> cases);

}  // namespace capnolab
