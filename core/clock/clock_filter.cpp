#include "core/clock/clock_filter.hpp"

#include <vector>

namespace capnolab {
namespace {

constexpr std::size_t seconds_kept = 60;  // short enough to follow a crystal that warms up
constexpr double largest_drift = 1e-3;

}  // namespace

void ClockFilter::add(HostTime asked, RunTime answer, HostTime heard) {
  if (heard < asked) return;
  if (best_.empty()) origin_ = asked;
  const Duration round_trip = heard - asked;
  const double host_s = to_seconds(asked - origin_ + round_trip / 2);
  const Point point{host_s, to_seconds(answer) / pace_.speed - host_s, round_trip};

  // No delay can explain a miss beyond half the round trip: the clock has jumped, as after a suspend.
  const double explicable = to_seconds(round_trip + round_trip_) / 2 + 0.005;
  if (!best_.empty() && std::abs(point.offset_s - offset_at(host_s)) > explicable) {
    *this = ClockFilter(pace_);
    add(asked, answer, heard);
    return;
  }

  ++probes_;
  if (best_.empty() || std::floor(host_s) > std::floor(best_.back().host_s)) {
    best_.push_back(point);
    if (best_.size() > seconds_kept) best_.pop_front();
  } else if (round_trip < best_.back().round_trip) {
    best_.back() = point;
  } else {
    return;
  }
  fit();
}

void ClockFilter::fit() {
  round_trip_ = Duration::max();
  for (const auto& point : best_) round_trip_ = std::min(round_trip_, point.round_trip);

  // A probe's error is at most half of its excess over the true round trip.
  const auto weight = [&](const Point& point) {
    const double doubt = to_seconds(point.round_trip - round_trip_ + round_trip_ / 4) + 1e-6;
    return 1 / (doubt * doubt);
  };
  double total = 0;
  double mean_host = 0;
  double mean_offset = 0;
  for (const auto& point : best_) {
    total += weight(point);
    mean_host += weight(point) * point.host_s;
    mean_offset += weight(point) * point.offset_s;
  }
  mean_host /= total;
  mean_offset /= total;

  // Starting from this doubt about the drift keeps a few close probes from inventing a large one.
  constexpr double usual_drift = 300e-6;
  double spread = 1 / (usual_drift * usual_drift);
  double covariance = 0;
  for (const auto& point : best_) {
    spread += weight(point) * (point.host_s - mean_host) * (point.host_s - mean_host);
    covariance += weight(point) * (point.host_s - mean_host) * (point.offset_s - mean_offset);
  }
  slope_ = std::clamp(covariance / spread, -largest_drift, largest_drift);
  intercept_ = mean_offset - slope_ * mean_host;
}

RunTime ClockFilter::to_run(HostTime time) const {
  if (best_.empty()) return {};
  const double host_s = to_seconds(time - origin_);
  return RunTime(from_seconds((host_s + offset_at(host_s)) * pace_.speed));
}

}  // namespace capnolab
