#include "analysis/heart/intervals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

/// No beat fits into less, so times that disagree with an interval by less are only rounded.
constexpr double shortest_ms = 250;
constexpr double longest_ms = 2500;

bool is_possible(double ms) { return ms >= shortest_ms && ms <= longest_ms; }

void remember(std::deque<double>& recent, double value, std::size_t most) {
  recent.push_back(value);
  if (recent.size() > most) recent.pop_front();
}

}  // namespace

/// `next` is missing unless it adjoins.
IntervalKind IntervalScreen::judge(double ms, double next) {
  const bool pause = std::exchange(after_early_beat_, false) && before_;
  if (!is_possible(ms)) {
    after_early_beat_ = ms < shortest_ms;
    return after_early_beat_ ? IntervalKind::ectopic : IntervalKind::dropout;
  }

  const double usual = lengths_.size() >= 3 ? mean_of(std::vector(lengths_.begin(), lengths_.end()))
                       : is_possible(next)  ? next
                                            : ms;
  const double last = before_ && before_->kind == IntervalKind::normal ? before_->ms : usual;
  remember(lengths_, std::min(ms, 1.5 * usual), 8);
  if (pause) {
    after_early_beat_ = ms < 0.8 * usual;  // one of a run of them
    return IntervalKind::ectopic;
  }
  if (ms > 1.7 * std::max(usual, last) && (std::isnan(next) || ms > 1.3 * next)) return IntervalKind::dropout;

  // Breathing moves some people's intervals a long way, so a jump must also be unusual for this person.
  const double jump = changes_.size() >= 5
                          ? std::min(0.25 * last, 4 * quantile_of({changes_.begin(), changes_.end()}, 0.5))
                          : 0.25 * last;
  const bool short_then_long = ms < 0.87 * last && ms < 0.92 * usual && last - ms > jump &&
                               (std::isnan(next) ? ms < 0.8 * last : next - ms > std::max(0.2 * ms, jump));
  // The early beat before a pause may lie in a gap.
  if (!before_ && lengths_.size() > 3 && ms > 1.2 * usual && ms - usual > jump) return IntervalKind::ectopic;
  after_early_beat_ = lengths_.size() > 1 && (short_then_long || ms < 0.65 * std::min(usual, last));
  return after_early_beat_ ? IntervalKind::ectopic : IntervalKind::normal;
}

std::optional<BeatInterval> IntervalScreen::push(Seconds end, double ms) {
  auto judged =
      std::exchange(held_, std::isnan(end.count()) ? std::nullopt : std::optional(BeatInterval{end, ms}));
  if (!judged) return std::nullopt;
  const bool adjoins = 1000 * (end - judged->end).count() - ms < shortest_ms;
  judged->kind = judge(judged->ms, adjoins ? ms : missing);
  judged->follows = judged->kind == IntervalKind::normal && before_ && before_->kind == IntervalKind::normal;
  if (before_ && judged->follows) remember(changes_, std::abs(judged->ms - before_->ms), 30);
  before_ = adjoins ? judged : std::nullopt;
  return judged;
}

std::vector<BeatInterval> screen_intervals(std::span<const BeatInterval> intervals) {
  IntervalScreen screen;
  std::vector<BeatInterval> judged;
  for (const BeatInterval& interval : intervals) {
    if (const auto each = screen.push(interval.end, interval.ms)) judged.push_back(*each);
  }
  if (const auto last = screen.finish()) judged.push_back(*last);
  return judged;
}

}  // namespace capnolab
