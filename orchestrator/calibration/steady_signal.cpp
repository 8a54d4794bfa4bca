#include "orchestrator/calibration/steady_signal.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace capnolab {

void SteadySignal::push(Volts sample) {
  sum_ = sum_ + sample;
  if (++count_ < rate_.value) return;
  const Volts mean = std::exchange(sum_, {}) * (1 / std::exchange(count_, 0));
  if (std::isnan(mean.value)) return means_.clear();
  means_.push_back(mean);
  const auto spread = [&] {
    const auto [least, most] = std::minmax_element(means_.begin(), means_.end());
    return *most - *least;
  };
  while (means_.size() > seconds_needed || spread() > tolerance_) means_.pop_front();
}

std::optional<Volts> SteadySignal::settled() const {
  if (means_.size() < seconds_needed) return std::nullopt;
  return std::accumulate(means_.begin(), means_.end(), Volts{}) * (1.0 / seconds_needed);
}

}  // namespace capnolab
