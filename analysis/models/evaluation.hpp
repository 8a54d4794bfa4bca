#pragma once

#include <functional>

#include "analysis/models/folds.hpp"
#include "analysis/models/predictor.hpp"
#include "analysis/models/roc.hpp"

namespace capnolab {

struct TestedExample {
  std::size_t row = 0;
  std::size_t fold = 0;
  Prediction prediction;
};

/// How one level is told from the rest, or the two of a pair from each other.
struct LevelScore {
  std::string name;
  std::size_t count = 0;
  double accuracy = missing;
  Roc roc;

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("windows", self.count);
    field("accuracy", self.accuracy);
    field("auc", self.roc.area);
  }
};

struct ModelScore {
  std::string person;  ///< empty for everyone together
  std::size_t count = 0;
  double accuracy = missing;
  double r_squared = missing;
  double pearson_r = missing;
  double mean_auc = missing;
  std::vector<LevelScore> levels;

  /// Where there are two levels, the shares of the second and of the first that are named rightly.
  double sensitivity() const { return levels.size() == 2 ? levels[1].accuracy : missing; }
  double specificity() const { return levels.size() == 2 ? levels[0].accuracy : missing; }

  static void fields(auto& self, auto&& field) {
    field("person", self.person);
    field("windows", self.count);
    field("accuracy", self.accuracy);
    field("sensitivity", self.sensitivity());
    field("specificity", self.specificity());
    field("r_squared", self.r_squared);
    field("pearson_r", self.pearson_r);
    field("mean_auc", self.mean_auc);
    field("levels", self.levels);
  }
};

struct Evaluation {
  Method method = Method::classifier;
  Scheme scheme = Scheme::unseen;
  std::size_t folds = 0;
  double chance = missing;  ///< the accuracy of always naming the commonest level
  ModelScore overall;
  std::vector<ModelScore> people;
  std::vector<LevelScore> pairs;
  std::vector<std::string> notes;
  std::vector<TestedExample> tested;
  std::size_t features = 0;

  static void fields(auto& self, auto&& field) {
    field("method", self.method);
    field("scheme", self.scheme);
    field("features", self.features);
    field("folds", self.folds);
    field("chance_accuracy", self.chance);
    field("overall", self.overall);
    field("people", self.people);
    field("pairs", self.pairs);
    field("notes", self.notes);
  }
};

/// Of one person, or with none named, of everyone.
ModelScore score_of(const Dataset& data, std::vector<TestedExample> tested, const std::string& person);

/// Trains and tests on each fold, telling `progress` the share that is done. Throws UnfitData.
Evaluation evaluate(const Dataset& data, const Training& training, Scheme scheme, std::size_t most_parts,
                    const std::function<void(double)>& progress);

}  // namespace capnolab
