#include "ui/console/data/series.hpp"

#include <algorithm>
#include <utility>

namespace capnolab {
namespace {

constexpr unsigned fan_bits = 3;
constexpr std::size_t fan = 1U << fan_bits;
constexpr std::size_t depth = 6;

}  // namespace

void Series::append(RunTime time, double value, bool after_gap) {
  in_gap_ = in_gap_ || after_gap || !(std::abs(value) < 1e30);
  if (!(std::abs(value) < 1e30) || (!times_.empty() && time <= times_.back())) return;
  const std::size_t index = times_.size();
  if (std::exchange(in_gap_, false) && index > 0) gaps_.push_back(index);
  const auto sample = static_cast<float>(value);
  times_.push_back(time);
  values_.push_back(sample);
  levels_.resize(depth);
  for (std::size_t level = 0; level < depth; ++level) {
    auto& blocks = levels_[level];
    if (index >> (fan_bits * (level + 1)) == blocks.size()) blocks.push_back({sample, sample});
    blocks.back() = {std::min(blocks.back().least, sample), std::max(blocks.back().most, sample)};
  }
}

void Series::keep_only(Duration span) {
  if (times_.empty() || times_.back() - times_.front() < 2 * span) return;
  Series kept;
  for (std::size_t i = first_from(times_.back() - span, 0, times_.size(), 0); i < times_.size(); ++i)
    kept.append(times_[i], values_[i], std::binary_search(gaps_.begin(), gaps_.end(), i));
  kept.in_gap_ = in_gap_;
  *this = std::move(kept);
}

/// Takes the ragged ends at each level, and leaves the whole blocks between them to the level above.
Series::Extremes Series::extremes(std::size_t begin, std::size_t end) const {
  Extremes found{values_[begin], values_[begin]};
  const auto take = [&](Extremes more) {
    found = {std::min(found.least, more.least), std::max(found.most, more.most)};
  };
  for (std::size_t level = 0; begin < end; ++level, begin /= fan, end /= fan) {
    const auto at = [&](std::size_t i) {
      return level == 0 ? Extremes{values_[i], values_[i]} : levels_[level - 1][i];
    };
    while (begin < end && (begin % fan != 0 || level == depth)) take(at(begin++));
    while (begin < end && end % fan != 0) take(at(--end));
  }
  return found;
}

/// A search that starts from a guess, since in a regular stream the guess is nearly right.
std::size_t Series::first_from(RunTime time, std::size_t begin, std::size_t end, std::size_t guess) const {
  std::size_t low = std::min(guess, end);
  std::size_t high = low;
  for (std::size_t step = 1; low > begin && times_[low - 1] >= time; step *= 4)
    low -= std::min(step, low - begin);
  for (std::size_t step = 1; high < end && times_[high] < time; step *= 4) high += std::min(step, end - high);
  return std::lower_bound(times_.data() + low, times_.data() + high, time) - times_.data();
}

std::vector<PixelColumn> Series::columns(TimeRange range, int pixels) const {
  std::vector<PixelColumn> columns;
  if (times_.empty() || pixels < 1 || range.length() <= 0s) return columns;
  columns.reserve(pixels + 8);
  const std::size_t inside = first_from(range.from, 0, times_.size(), 0);
  const std::size_t stop = std::min(times_.size(), first_from(range.to, inside, times_.size(), inside) + 1);
  // Columns lie on a grid fixed in time, so a scrolling waveform keeps its shape instead of shimmering.
  const Duration width = std::max(Duration(1), range.length() / pixels);
  std::size_t begin = inside > 0 ? inside - 1 : 0;
  auto gap = std::upper_bound(gaps_.begin(), gaps_.end(), begin);
  bool joined = false;
  for (std::size_t usual = 1; begin < stop;) {
    const std::size_t limit = std::min(stop, gap != gaps_.end() ? *gap : stop);
    const RunTime time = times_[begin];
    const RunTime edge = time - (time.time_since_epoch() % width + width) % width + width;
    const std::size_t end = first_from(edge, begin + 1, limit, begin + usual);
    const auto [least, most] = extremes(begin, end);
    const auto x = static_cast<float>(range.share(end - begin == 1 ? time : edge - width / 2) * pixels);
    columns.push_back({x, values_[begin], least, most, values_[end - 1], joined});
    joined = gap == gaps_.end() || end != *gap;
    if (!joined) ++gap;
    usual = end - begin;
    begin = end;
  }
  return columns;
}

std::pair<RunTime, std::vector<double>> Series::regular(TimeRange range, Hertz rate) const {
  const std::size_t first = first_from(range.from, 0, times_.size(), 0);
  std::vector<double> samples;
  for (std::size_t i = first; i < times_.size() && times_[i] < range.to; ++i) {
    if (i > first)
      samples.insert(samples.end(),
                     std::max(1L, std::lround(to_seconds(times_[i] - times_[i - 1]) * rate.value)) - 1,
                     missing);
    samples.push_back(values_[i]);
  }
  return {samples.empty() ? range.from : times_[first], samples};
}

double Series::value_at(RunTime time, Duration reach) const {
  const std::size_t after = first_from(time, 0, times_.size(), 0);
  if (std::binary_search(gaps_.begin(), gaps_.end(), after) && times_[after] != time) return missing;
  const bool earlier =
      after == times_.size() || (after > 0 && time - times_[after - 1] < times_[after] - time);
  const std::size_t nearest = earlier ? after - 1 : after;
  return !times_.empty() && std::chrono::abs(times_[nearest] - time) <= reach ? values_[nearest] : missing;
}

std::vector<std::pair<RunTime, double>> Series::within(TimeRange range) const {
  std::vector<std::pair<RunTime, double>> samples;
  for (auto time = std::lower_bound(times_.begin(), times_.end(), range.from);
       time != times_.end() && *time <= range.to; ++time)
    samples.emplace_back(*time, values_[time - times_.begin()]);
  return samples;
}

}  // namespace capnolab
