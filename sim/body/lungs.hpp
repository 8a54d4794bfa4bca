#pragma once

#include "sim/body/physiology.hpp"

namespace capnolab::sim {

/// Turns mean ventilation into single breaths, and alveolar CO2 into a capnogram at the mask.
class Lungs {
 public:
  Lungs(const Vitals& vitals, std::uint64_t seed);

  /// Steps should be a few milliseconds.
  void step(Seconds step, const Vitals& vitals, Percent inspired_co2);

  LitresPerMinute flow() const { return flow_; }  ///< positive inwards
  Litres volume() const { return volume_; }       ///< above the end of expiration
  bool inspiring() const { return into_breath_ < inspiration_; }
  /// From 0 to 1 through the present inspiration or expiration.
  double progress() const {
    return inspiring() ? into_breath_ / inspiration_ : (into_breath_ - inspiration_) / expiration_;
  }
  Percent mask_co2() const { return mask_co2_; }
  MmHg end_tidal() const { return end_tidal_; }  ///< of the last whole breath

 private:
  void start_breath(const Vitals& vitals);
  Percent expired_co2(MmHg paco2) const;

  Random random_;
  Wander pace_{0.09, Seconds(8)};

  Seconds into_breath_{0};
  Seconds inspiration_{0};
  Seconds expiration_{0};
  Litres tidal_volume_;
  double plateau_scale_ = 1;

  LitresPerMinute flow_;
  Litres volume_;
  Percent airway_co2_;  ///< what the last inspiration left in the dead space
  Percent mask_co2_;
  MmHg end_tidal_;
};

}  // namespace capnolab::sim
