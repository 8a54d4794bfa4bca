#include "analysis/statistics/association.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "analysis/statistics/shuffle.hpp"

namespace capnolab {
namespace {

constexpr double fewest_points = 10;

/// Of the values that are there, in each whole window.
std::vector<double> moving_average(std::span<const double> values, std::size_t window) {
  std::vector<double> means;
  means.reserve(values.size());
  double sum = 0;
  double count = 0;
  const auto take = [&](double value, double sign) {
    if (std::isnan(value)) return;
    sum += sign * value;
    count += sign;
  };
  for (std::size_t i = 0; i < values.size(); ++i) {
    take(values[i], 1);
    if (i >= window) take(values[i - window], -1);
    if (i + 1 >= window) means.push_back(count > 0 ? sum / count : missing);
  }
  return means;
}

/// Over the places where both have a value.
double paired_correlation(const std::vector<double>& first, const std::vector<double>& second) {
  double count = 0;
  double mean_x = 0;
  double mean_y = 0;
  double xx = 0;
  double yy = 0;
  double xy = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const double dx = first[i] - mean_x;
    const double dy = second[i] - mean_y;
    if (std::isnan(dx + dy)) continue;
    mean_x += dx / ++count;
    mean_y += dy / count;
    xx += dx * (first[i] - mean_x);
    yy += dy * (second[i] - mean_y);
    xy += dx * (second[i] - mean_y);
  }
  return count >= fewest_points && std::min(xx, yy) > 1e-18 ? xy / std::sqrt(xx * yy) : missing;
}

}  // namespace

Association associate(std::span<const double> scores, std::span<const double> performance, std::size_t window,
                      std::uint64_t seed) {
  const auto smooth_scores = moving_average(scores, window);
  std::vector<double> moved(performance.begin(), performance.end());
  const auto correlation = [&] { return paired_correlation(smooth_scores, moving_average(moved, window)); };
  const double found = correlation();
  if (std::isnan(found)) return {};
  // The order that was found counts as one of those tried.
  const auto p_after = [&](std::size_t tries, const auto& move) {
    double as_strong = 1;
    for (std::size_t i = 0; i < tries; ++i) {
      move();
      if (!(std::abs(correlation()) < std::abs(found) - 1e-12)) ++as_strong;
    }
    return as_strong / static_cast<double>(tries + 1);
  };
  Association result{found};
  result.p_shifted =
      p_after(moved.size() - 1, [&] { std::rotate(moved.begin(), moved.begin() + 1, moved.end()); });
  std::mt19937_64 random(seed);
  result.p_shuffled = p_after(association_shuffles, [&] { shuffle_portably(moved, random); });
  return result;
}

}  // namespace capnolab
