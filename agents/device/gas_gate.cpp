#include "agents/device/gas_gate.hpp"

namespace capnolab {

void GasGate::take(RunTime now, Setpoint setpoint, std::uint32_t epoch) {
  // Before the new key counts: a lapse must lock even if this process slept through it.
  check_keys(now);
  if (epoch != 1) lock("the orchestrator was restarted");
  if (setpoint.ending) lock("the run was stopped");
  started_ = started_ || setpoint.state != RunState::preflight;
  if (setpoint_ && setpoint.until < setpoint_->until) return;
  setpoint.until = std::min(setpoint.until, now + life_);
  setpoint_ = std::move(setpoint);
}

void GasGate::take(RunTime now, Permit permit, std::uint32_t epoch) {
  check_keys(now);
  if (epoch != 1) lock("the safety monitor was restarted");
  if (permit.revoked) lock("the permit was revoked");
  if (permit_ && permit.until < permit_->until) return;
  permit.until = std::min(permit.until, now + life_);
  permit_ = permit;
}

void GasGate::lock(const std::string& reason) {
  if (locked_.empty()) locked_ = reason;
}

void GasGate::check_keys(RunTime now) {
  if (!started_) return;
  if (permit_ && now >= permit_->until) lock("the safety monitor's permit lapsed");
  if (setpoint_ && now >= setpoint_->until) lock("the orchestrator's setpoint lapsed");
}

std::optional<GasMix> GasGate::step(RunTime now) {
  check_keys(now);
  const bool both_keys = locked_.empty() && setpoint_ && permit_ && setpoint_->state == RunState::running &&
                         setpoint_->mix && permit_->mix;
  if (both_keys && setpoint_->mix == permit_->mix) {
    given_ = setpoint_->mix;
    agreed_until_ = std::min(setpoint_->until, permit_->until);
  } else if (!both_keys || now >= agreed_until_ || (given_ != setpoint_->mix && given_ != permit_->mix)) {
    // Between two mixes one key arrives first. The old mix stands for that moment, but never outlives the
    // last two keys that agreed on it.
    given_.reset();
  }
  if (given_ && !(given_->co2.value <= ceiling_.value)) {
    lock("a mix above the rig's CO2 ceiling was asked for");
    given_.reset();
  }
  return given_;
}

RunTime GasGate::deadline() const { return given_ ? agreed_until_ : RunTime::max(); }

}  // namespace capnolab
