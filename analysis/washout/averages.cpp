#include <algorithm>
#include <cmath>

#include "analysis/washout/washout.hpp"

namespace capnolab {
namespace {

/// Table 3: how much of a step in CO2 is still in the standard sample line, sample by sample.
constexpr std::array mixing{1.0, 0.95, 0.8, 0.49, 0.32, 0.17, 0.07, 0.03, 0.0};

}  // namespace

InspiredAverages average_inspiration(std::span<const double> pco2, std::size_t start, std::size_t end) {
  InspiredAverages averages;
  for (std::size_t i = start; i <= end; ++i) {
    const double share = pco2[i] * (i == start || i == end ? 0.5 : 1) / static_cast<double>(end - start);
    const bool scaled = i > start && i - start <= mixing.size();
    averages.twa_max.value += share;
    averages.twa_min.value += scaled ? share * mixing.at(i - start - 1) : share;
    averages.twa_min_subtracted.value += scaled ? share * (1 - mixing.at(i - start - 1)) : share;
  }
  return averages;
}

std::vector<double> resample_for_washout(std::span<const double> samples, Hertz rate) {
  const double step = rate / washout_rate;
  // A crystal's error is no reason to blur every sample.
  if (std::abs(step - 1) < 1e-3 || samples.empty()) return {samples.begin(), samples.end()};
  const auto last = static_cast<double>(samples.size() - 1);
  std::vector<double> result(static_cast<std::size_t>(last / step + 1e-9) + 1);
  for (std::size_t i = 0; i < result.size(); ++i) {
    // Each old sample stands for one interval about it. Sharing those out is linear interpolation when
    // slower.
    const double half = std::max(1.0, step) / 2;
    const double from = std::max(-0.5, static_cast<double>(i) * step - half);
    const double to = std::min(last + 0.5, static_cast<double>(i) * step + half);
    for (auto j = static_cast<std::size_t>(std::floor(from + 0.5));
         j < samples.size() && static_cast<double>(j) - 0.5 < to; ++j) {
      const double overlap =
          std::min(to, static_cast<double>(j) + 0.5) - std::max(from, static_cast<double>(j) - 0.5);
      if (overlap > 1e-9) result[i] += samples[j] * overlap / (to - from);
    }
  }
  return result;
}

}  // namespace capnolab
