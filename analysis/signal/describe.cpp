#include "analysis/signal/describe.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/units.hpp"

namespace capnolab {

double mean_of(std::span<const double> values) {
  if (values.empty()) return missing;
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double deviation_of(std::span<const double> values) {
  if (values.size() < 2) return missing;
  const double mean = mean_of(values);
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / static_cast<double>(values.size() - 1));
}

double quantile_of(std::vector<double> values, double share) {
  if (values.empty()) return missing;
  const auto rank = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), rank, values.end());
  return *rank;
}

double correlation_of(std::span<const double> first, std::span<const double> second) {
  const std::size_t count = std::min(first.size(), second.size());
  const double first_mean = mean_of(first.first(count));
  const double second_mean = mean_of(second.first(count));
  double together = 0;
  double first_squares = 0;
  double second_squares = 0;
  for (std::size_t i = 0; i < count; ++i) {
    together += (first[i] - first_mean) * (second[i] - second_mean);
    first_squares += (first[i] - first_mean) * (first[i] - first_mean);
    second_squares += (second[i] - second_mean) * (second[i] - second_mean);
  }
  const double scale = std::sqrt(first_squares) * std::sqrt(second_squares);
  return scale > 0 ? together / scale : 0;
}

double peak_offset(double before, double middle, double after) {
  const double curvature = before - 2 * middle + after;
  return curvature == 0 ? 0 : std::clamp((before - after) / (2 * curvature), -0.5, 0.5);
}

}  // namespace capnolab
