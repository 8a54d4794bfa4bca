#include "agents/heart/pain_monitor.hpp"

#include <algorithm>

#include "agents/models/window_kind.hpp"
#include "analysis/signal/describe.hpp"

namespace capnolab {

void PainMonitor::add_baseline(const HrvEpoch& epoch) {
  if (epoch.reason.empty()) baselines_.push_back(epoch.features);
}

Percent PainMonitor::mean_score(const std::vector<double>& features) const {
  std::vector<double> chances;
  for (const auto& baseline : baselines_) {
    if (&baseline != &features)
      chances.push_back(predictor_(pain_windows.diverge(features, baseline)).scores.back());
  }
  return {100 * mean_of(chances)};
}

Percent PainMonitor::score(const HrvEpoch& epoch) const {
  return epoch.reason.empty() && baselines_.size() >= fewest_baselines ? mean_score(epoch.features)
                                                                       : Percent{missing};
}

Percent PainMonitor::threshold() const {
  if (baselines_.size() < fewest_baselines) return {missing};
  Percent highest;
  for (const auto& baseline : baselines_) highest = std::max(highest, mean_score(baseline));
  return (highest + Percent{100}) * 0.5;
}

}  // namespace capnolab
