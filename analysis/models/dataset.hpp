#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// The data cannot bear what was asked of it. The message says why, in a user's words.
struct UnfitData : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One of the conditions that a model tells apart.
struct Level {
  std::string name;
  double value = missing;  ///< if its name is a number

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("value", self.value);
  }
};

/// One labelled window.
struct Example {
  std::string person;
  std::string group;      ///< the reading, task or file that it was cut from, which no fold may split
  std::size_t level = 0;  ///< a position in Dataset::levels
  Seconds start{};
  std::vector<double> features;  ///< some may be missing
};

struct Dataset {
  std::vector<Level> levels;  ///< numbers in rising order, or else names
  std::vector<std::string> feature_names;
  std::vector<Example> examples;

  /// In order of first appearance.
  std::vector<std::string> people() const;
  bool has_numeric_levels() const;
};

/// Positions in Dataset::examples.
using ExampleRows = std::vector<std::size_t>;

/// 0 to count - 1, in an order that depends on the seed alone, whatever the standard library.
std::vector<std::size_t> shuffled_order(std::size_t count, std::uint64_t seed);

/// Deals each person's levels out again among their groups. Any score above chance is then a leak.
void shuffle_levels(Dataset& data, std::uint64_t seed);

}  // namespace capnolab
