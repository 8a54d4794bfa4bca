#pragma once

#include "analysis/models/evaluation.hpp"

namespace capnolab {

struct SplitPart {
  std::vector<std::string> people;
  ModelScore score;

  static void fields(auto& self, auto&& field) {
    field("people", self.people);
    field("score", self.score);
  }
};

struct Importance {
  std::string feature;
  double accuracy_lost = 0;  ///< when it is shuffled among the test part's windows

  static void fields(auto& self, auto&& field) {
    field("feature", self.feature);
    field("accuracy_lost", self.accuracy_lost);
  }
};

/// People split 60/20/20. The training part is scored by five folds within it, and the other two by a model
/// of all of it.
struct HoldoutStudy {
  std::size_t features = 0;
  SplitPart training;
  SplitPart test;
  SplitPart holdout;
  std::vector<Importance> importance;  ///< the greatest first

  static void fields(auto& self, auto&& field) {
    field("features", self.features);
    field("training", self.training);
    field("test", self.test);
    field("holdout", self.holdout);
    field("importance", self.importance);
  }
};

/// Throws UnfitData.
HoldoutStudy study_holdout(const Dataset& data, const Training& training);

}  // namespace capnolab
