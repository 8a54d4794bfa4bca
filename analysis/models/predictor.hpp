#pragma once

#include <array>
#include <optional>

#include "analysis/models/dataset.hpp"
#include "analysis/models/forest.hpp"
#include "analysis/models/logistic.hpp"

namespace capnolab {

/// The last two look at the first feature only, and k-means takes it to rise with the level.
enum class Method { regressor, classifier, pairwise, logistic, normal, k_means };
constexpr auto enum_names(Method) {
  return std::array{"regressor", "classifier", "pairwise", "logistic", "normal", "k-means"};
}

struct Prediction {
  std::size_t level = 0;   ///< the likeliest
  double value = missing;  ///< that level's, or a regressor's own estimate
  std::vector<double>
      scores;  ///< for each level: the higher, the likelier; missing for one that was not taught
  std::vector<double> pairs;  ///< of pairwise forests: for (0, 1), (0, 2) and so on, the chance of the second
};

struct Predictor {
  Method method = Method::classifier;
  std::vector<Level> levels;
  std::vector<std::size_t> known;  ///< the levels that it was trained on
  std::vector<double> stand_ins;   ///< for missing features: each one's mean in training
  std::vector<Forest> forests;
  std::vector<double> centres;
  std::vector<double> spreads;
  std::optional<Logistic> logistic;

  Prediction operator()(std::span<const double> features) const;
  /// For one that was read from a file.
  bool is_sound() const;

  static void fields(auto& self, auto&& field) {
    field("method", self.method);
    field("levels", self.levels);
    field("known", self.known);
    field("stand_ins", self.stand_ins);
    field("forests", self.forests);
    field("centres", self.centres);
    field("spreads", self.spreads);
    field("logistic", self.logistic);
  }
};

struct Training {
  Method method = Method::classifier;
  std::size_t trees = 100;
  std::uint64_t seed = 1;
  std::optional<std::size_t> leading_features;  ///< for logistic regression on only the first so many

  std::size_t features_of(const Dataset& data) const {
    return leading_features.value_or(data.feature_names.size());
  }
};

/// It learns nothing from any other row. Throws UnfitData.
Predictor train_predictor(const Dataset& data, const ExampleRows& rows, const Training& training);

}  // namespace capnolab
