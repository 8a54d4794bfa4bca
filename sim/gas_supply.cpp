#include "sim/gas_supply.hpp"

#include <algorithm>

namespace capnolab::sim {
namespace {

constexpr Seconds valve_lag{0.15};
constexpr LitresPerMinute recovery_flow{70};

void move_valve(LitresPerMinute& flow, LitresPerMinute target, Seconds step) {
  if (flow == target) return;
  flow.value = follow(flow.value, target.value, step, valve_lag);
  if (std::abs((flow - target).value) < 0.001) flow = target;  // so that shut is exactly zero
}

}  // namespace

Gas Flows::mixture() const {
  if (total().value <= 0) return {};
  return {Percent{100 * (co2 / total())}, oxygen_in_air * (air / total()) + Percent{100 * (o2 / total())}};
}

void GasSupply::set_faults(FaultSet faults) {
  if (!faults_.has(FaultKind::stuck_valve)) stuck_co2_ = demanded.co2;
  faults_ = faults;
}

void GasSupply::step(Seconds step) {
  Flows target = demanded;
  if (faults_.has(FaultKind::stuck_valve)) target.co2 = stuck_co2_;
  if (faults_.has(FaultKind::recovery_switch)) {
    target = {.air = demanded.total().value > 0 ? demanded.total() : recovery_flow};
  }
  if (faults_.has(FaultKind::empty_co2)) target.co2 = {};
  if (faults_.has(FaultKind::empty_air)) target.air = {};
  move_valve(delivered_.air, target.air, step);
  move_valve(delivered_.co2, target.co2, step);
  move_valve(delivered_.o2, target.o2, step);
}

Gas GasSupply::inspired(LitresPerMinute ventilation) const {
  Flows breathed = delivered_;
  breathed.air = breathed.air + std::max(ventilation - delivered_.total(), LitresPerMinute{0});
  return breathed.mixture();
}

}  // namespace capnolab::sim
