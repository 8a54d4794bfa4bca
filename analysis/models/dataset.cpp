#include "analysis/models/dataset.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <random>

#include "analysis/statistics/shuffle.hpp"

namespace capnolab {

std::vector<std::string> Dataset::people() const {
  std::vector<std::string> names;
  for (const Example& example : examples) {
    if (std::find(names.rbegin(), names.rend(), example.person) == names.rend())
      names.push_back(example.person);
  }
  return names;
}

bool Dataset::has_numeric_levels() const {
  return std::none_of(levels.begin(), levels.end(),
                      [](const Level& level) { return std::isnan(level.value); });
}

std::vector<std::size_t> shuffled_order(std::size_t count, std::uint64_t seed) {
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::mt19937_64 random(seed);
  shuffle_portably(order, random);
  return order;
}

void shuffle_levels(Dataset& data, std::uint64_t seed) {
  std::mt19937_64 seeds(seed);
  for (const auto& person : data.people()) {
    std::map<std::pair<std::string, std::size_t>, std::size_t> places;
    std::vector<std::size_t> levels;
    for (const Example& example : data.examples) {
      if (example.person == person &&
          places.try_emplace({example.group, example.level}, levels.size()).second)
        levels.push_back(example.level);
    }
    const auto order = shuffled_order(levels.size(), seeds());
    for (Example& example : data.examples) {
      if (example.person == person) example.level = levels[order[places.at({example.group, example.level})]];
    }
  }
}

}  // namespace capnolab
