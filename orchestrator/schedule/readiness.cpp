#include "orchestrator/schedule/readiness.hpp"

#include <fmt/core.h>

namespace capnolab {
namespace {

/// An agent's clock that may be further off than this would blur which breath met which gas.
constexpr Duration largest_clock_error = 20ms;

Check check_process(const std::string& name, const RunView& view, RunTime fresh) {
  const auto heard = view.heartbeats.find(name);
  if (heard == view.heartbeats.end() || !heard->second.newer_than(fresh)) {
    return {name, CheckState::waiting, "its process has not answered"};
  }
  const Heartbeat& heartbeat = heard->second.value;
  const std::string trouble = heartbeat.trouble ? heartbeat.trouble->text : "";
  if (heartbeat.trouble && heartbeat.trouble->ends_run) return {name, CheckState::failed, trouble};
  if (!heartbeat.working) return {name, CheckState::waiting, trouble.empty() ? "no data has come" : trouble};
  const ClockReport& clock = heartbeat.clock;
  if (!clock.synced || (!clock.shared && clock.error > largest_clock_error)) {
    return {name, CheckState::waiting, "its clock is not in step with the run's"};
  }
  return trouble.empty() ? Check{name, CheckState::passed, "ready"}
                         : Check{name, CheckState::warning, trouble};
}

Check check_safe_gas(const RunView& view) {
  const GasReport& gas = view.gas.value;
  if (!gas.fault.empty()) return {"safe gas", CheckState::waiting, "the blender reports: " + gas.fault};
  if (view.safety.value.air_confirmed) return {"safe gas", CheckState::passed, "flowing, and read back"};
  return {"safe gas", CheckState::waiting,
          gas.read_back ? "the blender does not measure the safe gas flowing"
                        : "the blender has not read it back"};
}

Check check_signal(const RuleStatus& rule) {
  if (rule.state == RuleState::no_signal)
    return {rule.name, CheckState::waiting, rule.signal + ": " + rule.problem};
  const auto value = fmt::format("{} is {}", rule.signal, with_unit(rule.value, rule.unit));
  if (rule.state != RuleState::beyond) return {rule.name, CheckState::passed, value};
  return {rule.name, CheckState::waiting, fmt::format("{}, which is {}", value, rule.condition)};
}

}  // namespace

std::vector<Check> check_readiness(const Experiment& experiment, const RunView& view, RunTime now,
                                   RunTime instruments_due, std::optional<RunTime> signals_due) {
  const Rig& rig = experiment.rig;
  std::vector<Check> checks;
  const auto add = [&](Check check, bool overdue, bool needed) {
    if (check.state == CheckState::waiting && overdue)
      check.state = needed ? CheckState::failed : CheckState::warning;
    checks.push_back(std::move(check));
  };
  for (const auto& name : rig.processes()) {
    if (name == process::orchestrator) continue;
    const auto* instrument = rig.instrument(name);
    add(check_process(name, view, now - rig.pace.in_run(2s)), now >= instruments_due,
        instrument == nullptr || !instrument->optional);
  }
  const bool signals_overdue = signals_due && now >= *signals_due;
  if (!view.safety)
    add({"rules", CheckState::waiting, "the safety monitor has not reported"}, signals_overdue, true);
  if (experiment.protocol.needs_safety_console) {
    const std::string& officer = view.safety.value.attended_by;
    add({"safety console", officer.empty() ? CheckState::waiting : CheckState::passed,
         officer.empty() ? "the protocol needs a console with the safety officer's view open"
                         : "attended by " + officer},
        signals_overdue, true);
  }
  if (rig.gas) add(check_safe_gas(view), signals_overdue, true);
  for (const auto& rule : view.safety.value.rules) {
    if (rule.stops) add(check_signal(rule), signals_overdue, true);
  }
  return checks;
}

}  // namespace capnolab
