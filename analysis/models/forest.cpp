#include "analysis/models/forest.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {

double Forest::operator()(std::span<const double> features) const {
  double sum = 0;
  for (const Tree& tree : trees) {
    std::size_t node = 0;
    while (tree.feature[node] >= 0)
      node = features[tree.feature[node]] < tree.value[node] ? node + 1 : tree.otherwise[node];
    sum += tree.value[node];
  }
  return sum / static_cast<double>(trees.size());
}

bool Forest::is_sound(std::size_t feature_count) const {
  return !trees.empty() && std::all_of(trees.begin(), trees.end(), [&](const Tree& tree) {
    const auto size = std::ssize(tree.feature);
    bool sound = size > 0 && std::ssize(tree.value) == size && std::ssize(tree.otherwise) == size;
    for (long node = 0; sound && node < size; ++node) {
      const bool leads_on = static_cast<std::size_t>(tree.feature[node]) < feature_count &&
                            tree.otherwise[node] > node && tree.otherwise[node] < size;
      sound = std::isfinite(tree.value[node]) && (tree.feature[node] < 0 || leads_on);
    }
    return sound;
  });
}

}  // namespace capnolab
