#pragma once

#include <span>
#include <vector>

// Small summaries of numbers, none of which may be missing. Each is `missing` where there are too few.

namespace capnolab {

double mean_of(std::span<const double> values);

/// With n - 1 degrees of freedom.
double deviation_of(std::span<const double> values);

/// The value at the nearest rank. `share` runs from 0 to 1.
double quantile_of(std::vector<double> values, double share);

/// Pearson's, over the length of the shorter. Zero if either is constant.
double correlation_of(std::span<const double> first, std::span<const double> second);

/// Where the parabola through three samples peaks, in samples after the middle one.
double peak_offset(double before, double middle, double after);

}  // namespace capnolab
