#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

struct FlowBreath {
  Seconds start{};
  Seconds end{};  ///< of inspiration
  Litres tidal_volume;
  LitresPerMinute peak_flow;
  /// Both over the last five breaths at most; missing for the first breath after a gap.
  double rate_per_min = missing;
  LitresPerMinute minute_ventilation{missing};
};

/// Finds inspirations in a flow trace where inspiration is positive. Expiration may be negative, or absent as
/// behind an inlet valve. The breaths are the same however the samples are split into blocks.
class FlowAnalysis {
 public:
  explicit FlowAnalysis(Hertz rate) : rate_(rate) {}

  std::vector<FlowBreath> push(std::span<const double> litres_per_minute);
  std::vector<FlowBreath> finish();

 private:
  Seconds time() const { return Seconds(static_cast<double>(samples_) / rate_.value); }
  void follow(double flow, std::vector<FlowBreath>& breaths);
  void skip_trickle(FlowBreath& breath) const;
  void judge(std::vector<FlowBreath>& breaths);

  Hertz rate_;
  long samples_ = 0;
  bool at_rest_seen_ = false;  // an inspiration that was under way at the start has no known volume
  std::deque<double> lead_in_;
  std::optional<FlowBreath> open_;
  Seconds opened_{};
  std::vector<double> rise_;   // the first seconds of the open breath
  double pending_litres_ = 0;  // inspired since the flow last was clearly on
  double expired_litres_ = 0;
  bool tailing_ = false;
  std::deque<FlowBreath> recent_;
  double usual_litres_ = 0;
  double usual_peak_ = 0;
};

}  // namespace capnolab
