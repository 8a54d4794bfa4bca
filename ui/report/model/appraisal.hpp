#pragma once

#include "agents/models/gather.hpp"
#include "analysis/models/evaluation.hpp"

namespace capnolab {

/// Every evaluation that was made of one set of windows.
struct Appraisal {
  std::string kind;
  bool divergence = true;
  bool shuffled = false;
  Training training;
  Gathered gathered;
  std::vector<Evaluation> evaluations;
  std::vector<std::string> untried;  ///< each with the reason

  /// All that was left out, once each.
  std::vector<std::string> notes() const;
};

std::string appraisal_report(const Appraisal& appraisal);
std::string appraisal_json(const Appraisal& appraisal);
std::string prediction_table(const Appraisal& appraisal);
/// In the form that the kind `table` reads.
std::string window_table(const Gathered& gathered);

}  // namespace capnolab
