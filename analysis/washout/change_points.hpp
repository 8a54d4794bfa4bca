#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace capnolab {

/// The procedure's count: how often the trace crosses its own mean, once smoothed by a Gaussian window of
/// 100 samples.
std::size_t count_change_points(std::span<const double> trace);

/// The `count` cuts that leave the least squared deviation from each piece's own mean. Each is the first
/// sample of a new piece. The answer is exact, and on a breathing trace takes time in proportion to its
/// length.
std::vector<std::size_t> place_change_points(std::span<const double> trace, std::size_t count);

}  // namespace capnolab
