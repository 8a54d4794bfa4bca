#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace capnolab {

/// A regression tree, with its nodes in depth-first order.
struct Tree {
  std::vector<int> feature;   ///< -1 at a leaf
  std::vector<double> value;  ///< a leaf's answer; or a threshold, below which the very next node is taken
  std::vector<int> otherwise;

  static void fields(auto& self, auto&& field) {
    field("feature", self.feature);
    field("value", self.value);
    field("otherwise", self.otherwise);
  }
};

/// A random forest. Grown on targets of 0 and 1, it gives a probability.
struct Forest {
  std::vector<Tree> trees;

  double operator()(std::span<const double> features) const;
  /// Whether every walk through it ends at a leaf, and reads only so many features.
  bool is_sound(std::size_t feature_count) const;

  static void fields(auto& self, auto&& field) { field("trees", self.trees); }
};

struct ForestOptions {
  std::size_t trees = 100;
  std::size_t features_per_split = 1;
  std::uint64_t seed = 1;
};

/// Each tree is grown in full on a bootstrap sample. No feature may be missing.
Forest grow_forest(const std::vector<std::span<const double>>& rows, const std::vector<double>& targets,
                   const ForestOptions& options);

}  // namespace capnolab
