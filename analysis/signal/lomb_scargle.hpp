#pragma once

#include <span>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// Evenly spaced frequencies.
struct FrequencyGrid {
  Hertz first;
  Hertz step;
  std::size_t count = 0;

  Hertz at(std::size_t index) const { return first + step * static_cast<double>(index); }
};

/// The classical periodogram of values less their mean, taken at any times. It is not normalised: white noise
/// gives its own variance at every frequency.
std::vector<double> lomb_scargle(std::span<const double> seconds, std::span<const double> values,
                                 FrequencyGrid grid);

}  // namespace capnolab
