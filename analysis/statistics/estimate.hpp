#pragma once

#include <cstddef>
#include <span>

#include "core/units.hpp"

namespace capnolab {

/// The mean of independent values from one normal population. What they are too few to show is `missing`.
struct Estimate {
  std::size_t count = 0;
  double mean = missing;
  double deviation = missing;  ///< the sample's standard deviation
  double precision = missing;  ///< half the width of the 95 % confidence interval
};

Estimate estimate_mean(std::span<const double> values);

/// Posterior probabilities under the reference prior, which is flat in the mean and in the log of the spread.
double probability_mean_below(const Estimate& estimate, double cutoff);
double probability_next_below(const Estimate& estimate, double cutoff);

}  // namespace capnolab
