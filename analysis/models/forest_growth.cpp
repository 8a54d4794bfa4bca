// The only file that compiles dlib. Its trees are copied into our own form, so no model file depends on it.
#include <dlib/random_forest/random_forest_regression.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>
#include <string>

#include "analysis/models/forest.hpp"

namespace capnolab {
namespace {

using Grower = dlib::random_forest_regression_trainer<>;
using GrownNodes = std::vector<dlib::internal_tree_node<dlib::dense_feature_extractor>>;

void copy_branch(const GrownNodes& nodes, const std::vector<double>& leaves, std::size_t index, Tree& tree) {
  const std::size_t here = tree.feature.size();
  const bool leaf = index >= nodes.size();
  tree.feature.push_back(leaf ? -1 : static_cast<int>(nodes[index].split_feature));
  tree.value.push_back(leaf ? leaves[index - nodes.size()] : nodes[index].split_threshold);
  tree.otherwise.push_back(0);
  if (leaf) return;
  copy_branch(nodes, leaves, nodes[index].left, tree);
  tree.otherwise[here] = static_cast<int>(tree.feature.size());
  copy_branch(nodes, leaves, nodes[index].right, tree);
  // Two leaves that agree are one.
  if (tree.feature.size() != here + 3 || tree.value[here + 1] != tree.value[here + 2]) return;
  tree.feature[here] = -1;
  tree.value[here] = tree.value[here + 1];
  tree.otherwise[here] = 0;
  tree.feature.resize(here + 1);
  tree.value.resize(here + 1);
  tree.otherwise.resize(here + 1);
}

}  // namespace

Forest grow_forest(const std::vector<std::span<const double>>& rows, const std::vector<double>& targets,
                   const ForestOptions& options) {
  std::vector<Grower::sample_type> samples;
  samples.reserve(rows.size());
  for (const auto row : rows) samples.emplace_back(dlib::mat(row.data(), std::ssize(row)));
  Grower grower;
  grower.set_num_trees(options.trees);
  grower.set_min_samples_per_leaf(1);
  grower.set_feature_subsampling_fraction(std::min(
      1.0, static_cast<double>(options.features_per_split) / static_cast<double>(rows.front().size())));
  grower.set_seed(std::to_string(options.seed) + "/");
  // dlib splits examples that all agree one at a time, which takes quadratic time. A trace of noise gives it
  // better places to split them, and is taken out of the leaves again.
  const std::set<double> levels(targets.begin(), targets.end());
  const double trace = 1e-5 * (*levels.rbegin() - *levels.begin());
  std::mt19937_64 random(options.seed);
  std::vector<double> blurred = targets;
  // On this grid their sums are exact. Otherwise rounding would settle ties between splits, and it favours
  // chance ones.
  const double grid = std::exp2(std::floor(std::log2(trace / 1000 + 1e-300)));
  for (double& target : blurred)
    target = grid * std::ceil((target + trace * static_cast<double>(random()) / 0x1p64) / grid);
  const auto grown = grower.train(samples, blurred);
  Forest forest{std::vector<Tree>(grown.get_num_trees())};
  for (std::size_t i = 0; i < forest.trees.size(); ++i) {
    std::vector<double> leaves(grown.get_tree_leaves()[i].begin(), grown.get_tree_leaves()[i].end());
    for (double& leaf : leaves) {
      if (const auto near = levels.lower_bound(leaf - 2 * trace);
          near != levels.end() && *near < leaf + trace)
        leaf = *near;
    }
    copy_branch(grown.get_internal_tree_nodes()[i], leaves, 0, forest.trees[i]);
  }
  return forest;
}

}  // namespace capnolab
