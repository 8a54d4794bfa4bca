#pragma once

#include "sim/body/physiology.hpp"
#include "sim/faults.hpp"

namespace capnolab::sim {

/// Flows from the three cylinders.
struct Flows {
  LitresPerMinute air;
  LitresPerMinute co2;
  LitresPerMinute o2;

  bool operator==(const Flows&) const = default;
  LitresPerMinute total() const { return air + co2 + o2; }
  /// What they make when mixed. With no flow the hose holds air.
  Gas mixture() const;
};

/// The valves and the hose between a blender's electronics and the mask.
class GasSupply {
 public:
  Flows commanded;  ///< what the blender was last told, obeyed or not
  Flows demanded;   ///< what its electronics ask of the valves

  void set_faults(FaultSet faults);
  void step(Seconds step);

  const Flows& delivered() const { return delivered_; }
  /// The mask lets in room air for whatever the supply falls short of `ventilation`.
  Gas inspired(LitresPerMinute ventilation) const;

 private:
  FaultSet faults_;
  LitresPerMinute stuck_co2_;
  Flows delivered_;
};

}  // namespace capnolab::sim
