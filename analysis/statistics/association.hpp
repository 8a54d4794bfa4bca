#pragma once

#include <cstdint>
#include <span>

#include "core/units.hpp"

namespace capnolab {

inline constexpr std::size_t association_shuffles = 3000;

/// Both tests are two-sided. All three are missing if a series is constant, or too short.
struct Association {
  double correlation = missing;  ///< Pearson's
  double p_shuffled = missing;   ///< it takes the trials to be independent
  double p_shifted = missing;    ///< over every circular shift, which keeps the series' own memory
};

/// Between the moving averages, over `window` trials, of two series of one length, which may lack values.
/// The tests move `performance` about before it is averaged.
Association associate(std::span<const double> scores, std::span<const double> performance, std::size_t window,
                      std::uint64_t seed);

}  // namespace capnolab
