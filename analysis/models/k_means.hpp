#pragma once

#include <vector>

namespace capnolab {

/// The centres, in rising order, of the best split of some numbers into `count` clusters. In one dimension
/// that can be found exactly, so there is no seed. There must be at least `count` values.
std::vector<double> k_means(std::vector<double> values, std::size_t count);

}  // namespace capnolab
