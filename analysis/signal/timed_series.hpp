#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// Values at rising times, which need not be evenly spaced.
struct TimedSeries {
  std::vector<double> seconds;
  std::vector<double> values;

  /// A missing value is left out.
  void add(Seconds time, double value) {
    if (!std::isfinite(value) || (!seconds.empty() && time.count() <= seconds.back())) return;
    seconds.push_back(time.count());
    values.push_back(value);
  }

  /// The position of the first value from `time` on.
  std::size_t first_from(Seconds time) const {
    return std::lower_bound(seconds.begin(), seconds.end(), time.count()) - seconds.begin();
  }

  /// Interpolated. It is missing outside the series, and in a hole of over half a second.
  double at(Seconds time) const {
    const std::size_t next = first_from(time);
    if (next == 0 || next == seconds.size() || seconds[next] - seconds[next - 1] > 0.5) return missing;
    return std::lerp(values[next - 1], values[next],
                     (time.count() - seconds[next - 1]) / (seconds[next] - seconds[next - 1]));
  }

  void forget_before(Seconds time) {
    const auto count = static_cast<std::ptrdiff_t>(first_from(time));
    seconds.erase(seconds.begin(), seconds.begin() + count);
    values.erase(values.begin(), values.begin() + count);
  }
};

}  // namespace capnolab
