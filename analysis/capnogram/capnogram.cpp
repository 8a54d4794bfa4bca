#include "analysis/capnogram/capnogram.hpp"

#include <cmath>

namespace capnolab {

std::vector<CapnogramBreath> CapnogramAnalysis::push(std::span<const double> mmhg) {
  std::vector<CapnogramBreath> breaths;
  for (const double sample : mmhg) {
    if (std::isfinite(sample)) {
      if (!finder_) finder_.emplace(rate_, Seconds(static_cast<double>(samples_) / rate_.value));
      finder_->push({sample}, swings_);
      take_swings(breaths);
    } else {
      end_stretch(breaths);
    }
    ++samples_;
  }
  return breaths;
}

std::vector<CapnogramBreath> CapnogramAnalysis::finish() {
  std::vector<CapnogramBreath> breaths;
  end_stretch(breaths);
  return breaths;
}

void CapnogramAnalysis::end_stretch(std::vector<CapnogramBreath>& breaths) {
  if (finder_) finder_->finish(swings_);
  take_swings(breaths);
  if (open_) breaths.push_back(*open_);
  finder_.reset();
  open_.reset();
  last_fall_.reset();
  upside_down_ = false;
}

void CapnogramAnalysis::take_swings(std::vector<CapnogramBreath>& breaths) {
  for (const Swing& swing : swings_) take(swing, breaths);
  swings_.clear();
}

void CapnogramAnalysis::take(const Swing& swing, std::vector<CapnogramBreath>& breaths) {
  const bool was_upside_down = upside_down_;
  if (swing.falls()) judge_polarity(swing);
  // When the trace rights itself, the last rise was an expiration after all.
  if (open_ && was_upside_down == upside_down_) {
    open_->inspiration_end = swing.onset;
    open_->inspired = swing.from;
    breaths.push_back(*open_);
  }
  open_.reset();
  if (swing.falls() != upside_down_) open_ = CapnogramBreath{swing.onset, std::nullopt, swing.from, swing.to};
}

/// After a large step up, inspired CO2 exceeds end-tidal and the trace turns over. The sign is a trough as
/// high as the last peak, since expired CO2 cannot fall on richer gas. From then the peaks stay at the
/// supply's level while the troughs climb to meet them.
void CapnogramAnalysis::judge_polarity(const Swing& fall) {
  constexpr MmHg scatter{1.5};
  if (last_fall_ && upside_down_) {
    upside_down_ = std::abs((fall.from - last_fall_->from).value) < scatter.value && fall.to > last_fall_->to;
  } else if (last_fall_) {
    const bool large_breath = (last_fall_->from - last_fall_->to).value > 15;
    upside_down_ = large_breath && fall.to > last_fall_->from - scatter;
  }
  last_fall_ = fall;
}

}  // namespace capnolab
