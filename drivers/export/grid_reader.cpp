#include "drivers/export/grid_reader.hpp"

#include <cmath>

namespace capnolab {
namespace {

constexpr double rounding_s = 1e-7;
constexpr double unscheduled_life_s = 15;  // a slow breath or two

}  // namespace

GridReader::GridReader(Recording& recording, RecordedStream stream, Hertz rate)
    : recording_(recording), stream_(std::move(stream)), rate_(rate), held_(stream_.info.channels, missing) {
  for (auto& gap : recording.gaps()) {
    if (gap.stream == stream_.info.name) gaps_.push_back(std::move(gap));
  }
  std::sort(gaps_.begin(), gaps_.end(), [](const Gap& a, const Gap& b) { return a.start < b.start; });
}

std::int64_t GridReader::points_until(RunTime end, Hertz rate) {
  return std::max(1LL, std::llround(std::ceil((to_seconds(end) - rounding_s) * rate.value)));
}

bool GridReader::has_sample() {
  while (times_s_.empty() && !at_end_) {
    at_end_ = !recording_.read_page(stream_, page_, [&](const SampleBlock& block) {
      for (std::size_t i = 0; i < block.values.size() / held_.size(); ++i)
        times_s_.push_back(to_seconds(block.time_of(i)));
      values_.insert(values_.end(), block.values.begin(), block.values.end());
    });
  }
  return !times_s_.empty();
}

void GridReader::drop_sample() {
  held_at_s_ = times_s_.front();
  times_s_.pop_front();
  for (double& value : held_) {
    value = values_.front();
    values_.pop_front();
  }
}

bool GridReader::in_gap(double time_s) {
  while (!gaps_.empty() && to_seconds(gaps_.front().end) - rounding_s <= time_s) gaps_.pop_front();
  return !gaps_.empty() && to_seconds(gaps_.front().start) - rounding_s <= time_s;
}

void GridReader::hold_latest(double time_s) {
  while (has_sample() && times_s_.front() <= time_s + rounding_s) drop_sample();
  const Hertz own = stream_.info.rate;
  // A reading is stamped on arrival, so one that is merely late is no gap. The recorder has said which are.
  const double life_s = own.value > 0 ? (has_sample() ? 1 / own.value + unscheduled_life_s : 2 / own.value)
                                      : unscheduled_life_s;
  if (time_s - held_at_s_ < life_s && !in_gap(time_s)) result_ = held_;
}

void GridReader::take_nearest(double time_s) {
  while (has_sample() && times_s_.front() - time_s <= time_s - held_at_s_) drop_sample();
  // A slow crystal leaves a little more than a period between samples.
  if (std::abs(time_s - held_at_s_) <= 0.75 / stream_.info.rate.value && !in_gap(time_s)) result_ = held_;
}

void GridReader::take_mean(double time_s) {
  const double half = 0.5 / rate_.value;
  std::fill(result_.begin(), result_.end(), 0);
  double count = 0;
  for (; has_sample() && times_s_.front() < time_s + half - rounding_s; ++count) {
    drop_sample();
    for (std::size_t i = 0; i < held_.size(); ++i) result_[i] += held_[i];
  }
  const bool covered = count >= std::floor(0.9 * (stream_.info.rate / rate_)) && !in_gap(time_s);
  for (double& value : result_) value = covered ? value / count : missing;
}

std::span<const double> GridReader::next() {
  const double time_s = point_++ / rate_.value;
  if (point_ == 1) held_at_s_ = -1e9;
  result_.assign(held_.size(), missing);
  if (stream_.info.kind == StreamKind::readings) {
    hold_latest(time_s);
  } else if (stream_.info.rate / rate_ < 1.5) {
    take_nearest(time_s);
  } else {
    take_mean(time_s);
  }
  return result_;
}

}  // namespace capnolab
