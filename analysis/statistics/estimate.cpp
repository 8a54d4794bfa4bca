#include "analysis/statistics/estimate.hpp"

#include <boost/math/distributions/students_t.hpp>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

double probability_below(const Estimate& estimate, double cutoff, double scale) {
  if (!(scale > 0)) return missing;
  return cdf(boost::math::students_t(static_cast<double>(estimate.count - 1)),
             (cutoff - estimate.mean) / scale);
}

}  // namespace

Estimate estimate_mean(std::span<const double> values) {
  Estimate estimate{values.size(), mean_of(values), deviation_of(values)};
  const auto count = static_cast<double>(values.size());
  if (count < 2) return estimate;
  estimate.precision =
      quantile(boost::math::students_t(count - 1), 0.975) * estimate.deviation / std::sqrt(count);
  return estimate;
}

double probability_mean_below(const Estimate& estimate, double cutoff) {
  return probability_below(estimate, cutoff,
                           estimate.deviation / std::sqrt(static_cast<double>(estimate.count)));
}

double probability_next_below(const Estimate& estimate, double cutoff) {
  return probability_below(estimate, cutoff,
                           estimate.deviation * std::sqrt(1 + 1 / static_cast<double>(estimate.count)));
}

}  // namespace capnolab
