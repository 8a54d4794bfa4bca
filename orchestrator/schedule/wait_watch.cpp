#include "orchestrator/schedule/wait_watch.hpp"

namespace capnolab {

WaitWatch::WaitWatch(WaitSpec spec, const StreamInfo& signal, Pace pace)
    : spec_(std::move(spec)),
      longest_silence_(
          pace.at_least(from_seconds(signal.rate.value > 0 ? 3 / signal.rate.value : 30) + 2s, 2s)) {}

/// With no target, the band lies about the mean of the stretch so far.
double WaitWatch::centre() const {
  const auto& target = spec_.band.value().target;
  return target ? target->value : since_ ? sum_ / count_ : missing;
}

void WaitWatch::take(RunTime time, double value) {
  if (std::isnan(value) || time - std::exchange(until_, time) > longest_silence_) since_.reset();
  if (std::isnan(value)) return;
  if (!since_) {
    since_ = time;
    sum_ = count_ = 0;
    least_ = most_ = value;
  }
  sum_ += value;
  ++count_;
  least_ = std::min(least_, value);
  most_ = std::max(most_, value);
  const bool holds = spec_.band ? std::max(most_ - centre(), centre() - least_) <=
                                      centre() * spec_.band->within.value / 100 + 1e-6
                                : spec_.threshold.met_by(value);
  if (!holds) since_.reset();
}

WaitStatus WaitWatch::status(RunTime now) const {
  WaitStatus status{spec_.signal, since_ && now - until_ <= longest_silence_ ? until_ - *since_ : Duration(),
                    spec_.persistence};
  if (spec_.band) {
    status.from = centre() * (1 - spec_.band->within.value / 100);
    status.to = centre() * (1 + spec_.band->within.value / 100);
  }
  return status;
}

}  // namespace capnolab
