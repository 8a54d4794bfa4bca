#pragma once

#include "agents/models/gather.hpp"
#include "analysis/models/evaluation.hpp"
#include "analysis/models/holdout.hpp"

namespace capnolab {

/// What a pain model's scores are about, if that is not pain. Otherwise "".
std::string label_caveat(const std::string& kind, const std::vector<Level>& levels);

struct TwoLevelRow {
  std::size_t features = 0;
  std::string part;
  std::size_t people = 0;
  ModelScore score;
};

/// Every evaluation that was made of one set of windows.
struct Appraisal {
  std::string kind;
  bool divergence = true;
  bool shuffled = false;
  Training training;
  Gathered gathered;
  std::vector<Evaluation> evaluations;
  std::vector<std::string> untried;  ///< each with the reason

  std::vector<HoldoutStudy> holdouts;

  bool is_paired() const { return window_kind(kind).paired; }
  std::string caveat() const { return label_caveat(kind, gathered.data.levels); }
  /// Each evaluation, with the three parts of its holdout study.
  std::vector<TwoLevelRow> two_level_rows() const;
  /// All that was left out, once each.
  std::vector<std::string> notes() const;
};

std::string appraisal_report(const Appraisal& appraisal);
std::string appraisal_json(const Appraisal& appraisal);
std::string prediction_table(const Appraisal& appraisal);
/// In the form that the kind `table` reads.
std::string window_table(const Gathered& gathered);

}  // namespace capnolab
