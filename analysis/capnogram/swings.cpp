#include "analysis/capnogram/swings.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {
namespace {

constexpr double smoothing_s = 0.1;     // about an analyzer's rise time, so it blurs nothing real
constexpr double smallest_turn = 1.5;   // mmHg
constexpr double smallest_swing = 2.5;  // mmHg; the heartbeat ripples a plateau by up to about 2
constexpr double fair_share = 0.35;     // a dip through a third of the plateau has drawn in fresh gas
constexpr double look_ahead_s = 6;      // a slow breath
constexpr double memory_s = 60;
constexpr double knee = 0.2;  // a stroke begins where its slope passes this share of its steepest

}  // namespace

SwingFinder::SwingFinder(Hertz rate, Seconds start)
    : rate_(rate),
      start_(start),
      smoothing_(2 * std::max(rate.value >= 20 ? 1L : 0L, std::lround(smoothing_s * rate.value / 2 - 0.5)) +
                 1),
      look_ahead_(std::lround(look_ahead_s * rate.value)) {}

void SwingFinder::push(MmHg sample, std::vector<Swing>& swings) {
  raw_.push_back(sample.value);
  raw_sum_ += sample.value;
  if (raw_.size() < smoothing_) return;
  const double smoothed = raw_sum_ / static_cast<double>(smoothing_);
  // This creeps towards the median residual, which the strokes themselves do not disturb.
  const double step = 1 + 1 / rate_.value;
  noise_ = std::max(0.01, std::abs(raw_[smoothing_ / 2] - smoothed) > noise_ ? noise_ * step : noise_ / step);
  raw_sum_ -= raw_.front();
  raw_.pop_front();

  follow(smoothed);
  settle(false, swings);
}

void SwingFinder::follow(double smoothed) {
  const Turn here{count(), smoothed};
  if (trace_.empty()) high_ = low_ = here;
  trace_.push_back(smoothed);
  if (static_cast<double>(trace_.size()) > memory_s * rate_.value) {
    trace_.pop_front();
    ++dropped_;
  }
  if (smoothed >= high_.value) high_ = here;
  if (smoothed <= low_.value) low_ = here;
  if (direction_ >= 0 && high_.value - smoothed >= smallest_turn) {
    turns_.push_back(high_);
    direction_ = -1;
    low_ = here;
  } else if (direction_ <= 0 && smoothed - low_.value >= smallest_turn) {
    turns_.push_back(low_);
    direction_ = 1;
    high_ = here;
  }
}

void SwingFinder::finish(std::vector<Swing>& swings) {
  if (direction_ != 0) turns_.push_back(direction_ > 0 ? high_ : low_);
  direction_ = 0;
  settle(true, swings);
}

void SwingFinder::settle(bool at_end, std::vector<Swing>& swings) {
  for (; !turns_.empty(); turns_.pop_front()) {
    const Turn& turn = turns_.front();
    const double change = anchor_ ? turn.value - anchor_->value : 0;
    if (!anchor_ || change * last_direction_ > 0) {
      // The last swing goes further than was thought: this is the top of a plateau that had a cleft.
      last_size_ += std::abs(change);
      anchor_ = turn;
      continue;
    }
    const double size = std::abs(change);
    if (size < std::max(smallest_swing, 7 * noise_)) continue;
    if (last_direction_ == 0 || size < fair_share * last_size_) {
      if (!at_end && count() <= turn.index + look_ahead_) return;
      // Where the trace ends, nothing follows that could vouch for a small swing.
      const bool cut_short = last_direction_ != 0 && count() <= turn.index + look_ahead_;
      if (cut_short || size < fair_share * range_after(turn)) continue;
    }
    swings.push_back({onset_of(*anchor_, turn), {anchor_->value}, {turn.value}});
    last_size_ = size;
    last_direction_ = change > 0 ? 1 : -1;
    anchor_ = turn;
  }
}

double SwingFinder::range_after(const Turn& turn) const {
  const auto first = trace_.begin() + std::max(0L, turn.index - dropped_);
  const auto [least, most] = std::minmax_element(first, first + std::min(look_ahead_, trace_.end() - first));
  return *most - *least;
}

Seconds SwingFinder::onset_of(const Turn& from, const Turn& to) const {
  const auto reach = std::max(1L, static_cast<long>(smoothing_ / 2));
  const long first = std::max(from.index, dropped_);
  const double sign = to.value > from.value ? 1 : -1;
  const auto slope = [&](long i) {
    return sign * (at(std::min(i + reach, count() - 1)) - at(std::max(i - reach, dropped_)));
  };
  long steepest = first;
  for (long i = first; i <= to.index; ++i) {
    if (slope(i) > slope(steepest)) steepest = i;
  }
  long onset = steepest;
  while (onset > first && slope(onset - 1) > knee * slope(steepest)) --onset;
  // The smoothed trace starts half a window into the samples.
  const long sample = onset + static_cast<long>(smoothing_ / 2);
  return start_ + Seconds(static_cast<double>(sample) / rate_.value);
}

}  // namespace capnolab
