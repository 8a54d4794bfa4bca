#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/mental/feature_sets.hpp"
#include "analysis/models/logistic.hpp"

namespace capnolab {

/// A window whose state is known.
struct MentalExample {
  MentalWindow window;
  bool high = false;
  std::size_t sitting = 0;  ///< windows of different sittings share no sample, whatever their times
};

/// One logistic model for each electrode, with their outputs averaged.
struct Scorer {
  std::string set;
  std::vector<std::optional<Logistic>> models;  ///< none for an electrode that was seldom in contact

  static void fields(auto& self, auto&& field) {
    field("set", self.set);
    field("models", self.models);
  }

  /// Of each model. It is missing where there is none, or its features are.
  std::vector<double> chances(const MentalWindow& window) const;
  /// Missing unless over half of the models give a chance.
  Percent operator()(const MentalWindow& window) const;
  /// For one that was read from a file.
  bool is_sound(std::size_t electrodes) const;
};

inline constexpr std::size_t fewest_of_a_class = 3;

/// Those that have this set's features on over half of their electrodes.
std::vector<MentalExample> usable_examples(const FeatureSet& set, std::vector<MentalExample> examples);

/// The two classes weigh the same, however many examples each has.
Scorer train_scorer(const FeatureSet& set, std::span<const MentalExample> examples, std::uint64_t seed);

struct CrossValidation {
  std::size_t folds = 0;
  double accuracy = missing;            ///< of the averaged output: the mean of that on each class
  double electrode_accuracy = missing;  ///< the same for each electrode alone, averaged
  std::vector<double> low_scores;       ///< in percent, each from a model that had not seen it
  std::vector<double> high_scores;
};

/// Each class is cut, in order, into ten stretches, or as many as the smaller has examples. A window that
/// shares a sample with one under test is kept out of the training.
CrossValidation cross_validate(const FeatureSet& set, std::span<const MentalExample> examples,
                               std::uint64_t seed);

}  // namespace capnolab
