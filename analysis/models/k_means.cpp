#include "analysis/models/k_means.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

namespace capnolab {

std::vector<double> k_means(std::vector<double> values, std::size_t count) {
  std::sort(values.begin(), values.end());
  const std::size_t size = values.size();
  std::vector<double> sums{0};
  for (const double value : values) sums.push_back(sums.back() + value - values[size / 2]);
  const auto mean = [&](std::size_t from, std::size_t to) {
    return (sums[to] - sums[from]) / static_cast<double>(to - from);
  };

  // The least squared error is the most that the centres explain. best[n] is that for the first n values.
  constexpr double impossible = -std::numeric_limits<double>::infinity();
  std::vector<double> best(size + 1, impossible);
  best[0] = 0;
  std::vector<std::vector<std::size_t>> starts(count, std::vector<std::size_t>(size + 1));
  for (auto& start : starts) {
    const std::vector<double> before = std::exchange(best, std::vector(size + 1, impossible));
    // The last cluster's best start never moves back as values are added, so each half searches only its
    // side.
    const std::function<void(std::size_t, std::size_t, std::size_t, std::size_t)> solve =
        [&](std::size_t low, std::size_t high, std::size_t earliest, std::size_t latest) {
          if (low > high) return;
          const std::size_t end = (low + high) / 2;
          start[end] = earliest;
          for (std::size_t from = earliest; from <= std::min(latest, end - 1); ++from) {
            const double explained = before[from] + mean(from, end) * (sums[end] - sums[from]);
            if (explained <= best[end]) continue;
            best[end] = explained;
            start[end] = from;
          }
          solve(low, end - 1, earliest, start[end]);
          solve(end + 1, high, start[end], latest);
        };
    solve(1, size, 0, size);
  }
  std::vector<double> centres(count);
  for (std::size_t cluster = count, end = size; cluster-- > 0; end = starts[cluster][end])
    centres[cluster] = values[size / 2] + mean(starts[cluster][end], end);
  return centres;
}

}  // namespace capnolab
