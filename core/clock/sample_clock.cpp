#include "core/clock/sample_clock.hpp"

#include <vector>

namespace capnolab {
namespace {

constexpr std::size_t windows_kept = 150;
constexpr std::size_t windows_for_drift = 10;
constexpr double largest_drift = 2e-3;
constexpr double largest_slew = 0.1;

}  // namespace

SampleClock::SampleClock(Hertz rate, Pace pace)
    : period_s_(1 / rate.value),
      window_(pace.at_least(2s, 1s)),
      lost_beyond_s_(to_seconds(pace.at_least(250ms, 250ms)) + 2 * period_s_) {}

SampleClock::Stamp SampleClock::stamp(RunTime arrival, std::size_t frames) {
  const auto length = static_cast<double>(frames);
  if (counting_ && arrival >= window_end_) {
    counting_ = close_window();
    window_end_ = arrival + window_;
  }
  const bool after_break = !counting_ && next_.has_value();
  if (!counting_) {
    origin_ = arrival - from_seconds((length - 1) * period_s_);
    next_ = std::max(origin_, next_.value_or(origin_));
    counting_ = true;
    count_ = intercept_ = slope_ = 0;
    late_windows_ = 0;
    edge_.clear();
    earliest_.reset();
    window_end_ = arrival + window_;
  }

  count_ += length;
  const Point point{count_, to_seconds(arrival - origin_) - (count_ - 1) * period_s_};
  if (!earliest_ || point.delay_s < earliest_->delay_s) earliest_ = point;
  intercept_ += std::min(0.0, point.delay_s - expected_delay(count_));

  // Corrections are spread over about a second, so that time never steps or runs backwards.
  const RunTime first = *next_;
  const double error_s = (count_ - length) * period_s_ + expected_delay(count_) - to_seconds(first - origin_);
  const double slew = std::clamp(error_s / std::max(1.0, length * period_s_), -largest_slew, largest_slew);
  const double period_ns = (period_s_ * (1 + slew) + slope_) * 1e9;
  next_ = first + Duration(std::llround(period_ns * length));
  return {first, period_ns, after_break};
}

/// False when everything has come late for so long that samples must have been lost.
bool SampleClock::close_window() {
  const Point point = earliest_.value();
  earliest_.reset();
  if (point.delay_s - expected_delay(point.count) > lost_beyond_s_) return ++late_windows_ < 2;
  late_windows_ = 0;
  edge_.push_back(point);
  if (edge_.size() > windows_kept) edge_.pop_front();
  if (edge_.size() >= windows_for_drift) fit();
  return true;
}

/// The line under every point that lies closest to them is the edge of their hull at the mean count.
void SampleClock::fit() {
  const auto slope = [](const Point& a, const Point& b) {
    return (b.delay_s - a.delay_s) / (b.count - a.count);
  };
  std::vector<Point> hull;
  double middle = 0;
  for (const Point& point : edge_) {
    while (hull.size() > 1 && slope(hull[hull.size() - 2], hull.back()) >= slope(hull.back(), point)) {
      hull.pop_back();
    }
    hull.push_back(point);
    middle += point.count / static_cast<double>(edge_.size());
  }
  std::size_t right = 1;
  while (right + 1 < hull.size() && hull[right].count < middle) ++right;
  slope_ =
      std::clamp(slope(hull[right - 1], hull[right]), -largest_drift * period_s_, largest_drift * period_s_);
  intercept_ = std::numeric_limits<double>::infinity();
  for (const Point& point : hull) intercept_ = std::min(intercept_, point.delay_s - slope_ * point.count);
}

}  // namespace capnolab
