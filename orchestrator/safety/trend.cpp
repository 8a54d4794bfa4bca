#include "orchestrator/safety/trend.hpp"

namespace capnolab {

void Trend::add(RunTime time, double value) {
  if (!points_.empty() && time - points_.back().time < 500ms) return;
  points_.push_back({time, value});
  while (time - points_.front().time > 60s) points_.pop_front();
  slope_.reset();
  if (points_.size() < 5 || time - points_.front().time < 30s) return;

  const auto count = static_cast<double>(points_.size());
  double mean_time = 0;
  double mean_value = 0;
  for (const auto& point : points_) {
    mean_time += to_seconds(point.time - time) / count;
    mean_value += point.value / count;
  }
  double time_spread = 0;
  double value_spread = 0;
  double covariance = 0;
  for (const auto& point : points_) {
    const double x = to_seconds(point.time - time) - mean_time;
    const double y = point.value - mean_value;
    time_spread += x * x;
    value_spread += y * y;
    covariance += x * y;
  }
  const double slope = covariance / time_spread;
  const double variance_of_slope = (value_spread - slope * covariance) / (count - 2) / time_spread;
  if (slope * slope > 9 * variance_of_slope) slope_ = slope;
}

std::optional<Duration> time_to_limit(double margin, double closing_rate, Duration lag) {
  if (!(closing_rate > 0) || !(margin / closing_rate < 3600)) return std::nullopt;
  return from_seconds(std::max(0.0, margin / closing_rate - to_seconds(lag)));
}

}  // namespace capnolab
