#pragma once

#include <array>

#include "analysis/models/dataset.hpp"

namespace capnolab {

/// What a model may know of the person whom it is tested on.
enum class Scheme {
  unseen,        ///< nothing
  among_others,  ///< half of their groups, along with other people
  alone,         ///< half of their groups, and nobody else
};
constexpr auto enum_names(Scheme) { return std::array{"unseen", "among-others", "alone"}; }

struct Fold {
  ExampleRows training;
  ExampleRows test;
};

struct Folds {
  std::vector<Fold> folds;         ///< no example is tested twice
  std::vector<std::string> notes;  ///< what could not be tested
};

/// People are dealt into at most `most_parts` parts. Throws UnfitData.
Folds make_folds(const Dataset& data, Scheme scheme, std::size_t most_parts, std::uint64_t seed);

}  // namespace capnolab
