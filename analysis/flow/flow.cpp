#include "analysis/flow/flow.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {
namespace {

constexpr double least_flow = 2;        // L/min: above a meter's offset, below a quiet breath
constexpr double least_litres = 0.03;   // a heartbeat moves less
constexpr double least_share = 0.15;    // of the usual breath; anything smaller only stirs the dead space
constexpr Seconds longest_cleft{0.25};  // too short for an expiration
constexpr Seconds longest_foot{0.2};
constexpr Seconds longest_rise{4};
constexpr Seconds memory{20};

template <class Get>
double median_of(const std::deque<FlowBreath>& breaths, Get get) {
  std::vector<double> values(breaths.size());
  std::transform(breaths.begin(), breaths.end(), values.begin(), get);
  const auto middle = values.begin() + static_cast<long>(values.size() - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace

std::vector<FlowBreath> FlowAnalysis::push(std::span<const double> litres_per_minute) {
  std::vector<FlowBreath> breaths;
  for (const double flow : litres_per_minute) {
    if (std::isfinite(flow)) {
      follow(flow, breaths);
    } else {
      for (const auto& breath : finish()) breaths.push_back(breath);
    }
    ++samples_;
  }
  return breaths;
}

std::vector<FlowBreath> FlowAnalysis::finish() {
  std::vector<FlowBreath> breaths;
  // One whose flow had already stopped is whole.
  if (open_ && open_->end < time() - Seconds(1.5 / rate_.value)) judge(breaths);
  open_.reset();
  lead_in_.clear();
  recent_.clear();
  at_rest_seen_ = false;
  return breaths;
}

void FlowAnalysis::follow(double flow, std::vector<FlowBreath>& breaths) {
  const double litres = flow / 60 / rate_.value;
  if (recent_.empty() || time() - recent_.back().end > memory) usual_litres_ = usual_peak_ = 0;
  const bool on = flow > std::max(least_flow, 0.05 * usual_peak_);
  at_rest_seen_ = at_rest_seen_ || !on;

  if (on && at_rest_seen_) {
    if (!open_) {
      open_ = FlowBreath{.start = time()};
      // The foot of the upstroke belongs to the breath.
      double above = flow;
      for (auto earlier = lead_in_.rbegin(); earlier != lead_in_.rend() && *earlier > 0 && *earlier < above;
           ++earlier) {
        above = *earlier;
        open_->start -= Seconds(1 / rate_.value);
        open_->tidal_volume.value += above / 60 / rate_.value;
      }
      pending_litres_ = 0;
      opened_ = time();
      rise_.clear();
    }
    if (time() - opened_ < longest_rise) rise_.push_back(flow);
    open_->tidal_volume.value += litres + pending_litres_;
    open_->peak_flow = std::max(open_->peak_flow, LitresPerMinute{flow});
    open_->end = time();
    pending_litres_ = expired_litres_ = 0;
    tailing_ = true;
    lead_in_.clear();
    return;
  }

  lead_in_.push_back(flow);
  if (static_cast<double>(lead_in_.size()) > longest_foot.count() * rate_.value) lead_in_.pop_front();
  if (!open_) return;
  if (time() - opened_ < longest_rise) rise_.push_back(flow);
  tailing_ = tailing_ && flow > 0;
  if (tailing_) pending_litres_ += litres;
  if (flow < 0) expired_litres_ -= litres;
  if (time() - open_->end > longest_cleft || expired_litres_ > least_share * open_->tidal_volume.value)
    judge(breaths);
}

/// A bias flow or a leak can open a breath early. It really starts at the foot of its upstroke.
void FlowAnalysis::skip_trickle(FlowBreath& breath) const {
  const auto strong = [&](double flow) { return flow > least_share * breath.peak_flow.value; };
  auto foot = std::find_if(rise_.begin(), rise_.end(), strong);
  if (foot == rise_.end()) return;
  while (foot != rise_.begin() && foot[-1] < foot[0]) --foot;
  const Seconds trickle(static_cast<double>(foot - rise_.begin()) / rate_.value);
  if (trickle > longest_foot) breath.start = opened_ + trickle;
}

void FlowAnalysis::judge(std::vector<FlowBreath>& breaths) {
  FlowBreath breath = open_.value();
  open_.reset();
  breath.tidal_volume.value += pending_litres_;
  if (breath.tidal_volume.value < std::max(least_litres, least_share * usual_litres_) ||
      breath.peak_flow.value < std::max(2 * least_flow, least_share * usual_peak_)) {
    return;
  }
  skip_trickle(breath);
  if (!recent_.empty()) {
    double litres = 0;
    for (const auto& earlier : recent_) litres += earlier.tidal_volume.value;
    const double minutes = (breath.start - recent_.front().start).count() / 60;
    breath.rate_per_min = static_cast<double>(recent_.size()) / minutes;
    breath.minute_ventilation = {litres / minutes};
  }
  breaths.push_back(breath);
  recent_.push_back(breath);
  if (recent_.size() > 5) recent_.pop_front();
  usual_litres_ = median_of(recent_, [](const FlowBreath& each) { return each.tidal_volume.value; });
  usual_peak_ = median_of(recent_, [](const FlowBreath& each) { return each.peak_flow.value; });
}

}  // namespace capnolab
