#include "orchestrator/safety/monitor.hpp"

#include <fmt/core.h>

namespace capnolab {

Monitor::Monitor(const Experiment& experiment, bool restarted)
    : experiment_(experiment), restarted_(restarted), processes_(experiment.rig) {
  for (const auto& rule : experiment.protocol.rules) rules_.emplace_back(rule, experiment.rig.pace);
  if (experiment.rig.gas) gas_.emplace(*experiment.rig.gas, experiment.rig.pace);
}

std::optional<GasMix> Monitor::wanted() const {
  return ending_ || restarted_ || setpoint_.state != RunState::running ? std::nullopt : setpoint_.mix;
}

bool Monitor::attended(RunTime now) const {
  return !attendant_.empty() && now - attended_at_ < experiment_.rig.pace.in_run(5s);
}

MonitorOutputs Monitor::step(const MonitorInputs& inputs) {
  const RunTime now = inputs.now;
  const Pace pace = experiment_.rig.pace;
  MonitorOutputs outputs;
  std::vector<Finding> findings;
  take(inputs, findings);

  const auto& request = inputs.request;
  const bool abort = request && request->command == Command::abort;
  if (abort) {
    const std::string by = request->who.empty() ? "aborted" : "aborted by " + request->who;
    const std::string reason = request->text.empty() ? by : by + ": " + request->text;
    outputs.reply.text = ending_ ? "already stopped: " + ending_->reason : "aborted";
    outputs.events.push_back({"abort", "", request->text, request->who});
    if (!ending_) findings.push_back({"abort", Priority::medium, false, reason});
    stop({Outcome::aborted, "abort", reason, request->who, now}, outputs.events);
  }
  if (setpoint_.ending && !ending_ && setpoint_.state != RunState::finished) {
    if (setpoint_.ending->outcome == Outcome::terminated) {
      findings.push_back({setpoint_.ending->cause, Priority::high, true, setpoint_.ending->reason});
      // Whether it still stands is not known until the lost monitor's alarms have come.
      if (restarted_ && inherited_.empty())
        inherited_.push_back({setpoint_.ending->cause, Priority::high, true, setpoint_.ending->reason});
    }
    stop(*setpoint_.ending, outputs.events);
  }

  // Once the run is over, processes leave and signals cease by design.
  if (setpoint_.state != RunState::finished) {
    // A new monitor has heard nothing yet, and would find every signal missing.
    const bool informed = !restarted_ || now - first_step_.value() > pace.at_least(2s, 1500ms);
    if (informed) judge(now, findings);
    stop_for_first(now, findings, outputs.events);
    if (gas_ && informed && started_) {
      const auto mix = wanted();
      gas_->judge_air(now, !mix || !(mix->has_co2() || mix->o2), findings);
      stop_for_first(now, findings, outputs.events);
    }
    uphold_inherited(now, findings);
    alarms_.update(now, findings, outputs.events);
  }
  if (request && !abort && request->command != Command::attend)
    outputs.reply = alarms_.request(now, *request, outputs.events);

  outputs.permit = {now + pace.in_run(key_life), wanted(), ending_.has_value() || restarted_};
  last_step_ = now;
  return outputs;
}

void Monitor::take(const MonitorInputs& inputs, std::vector<Finding>& findings) {
  const RunTime now = inputs.now;
  if (!first_step_) first_step_ = last_step_ = now;
  if (started_ && !ending_ && now - last_step_ >= experiment_.rig.pace.in_run(key_life)) {
    findings.push_back(Finding::technical_stop("safety-lost", "the safety monitor stalled"));
  }
  if (wanted()) exposed_ += now - last_step_;
  if (inputs.setpoint) {
    const bool in_protocol =
        inputs.setpoint->state == RunState::running || inputs.setpoint->state == RunState::paused;
    if (inputs.setpoint->step < setpoint_.step && in_protocol && !experiment_.protocol.has_test_points()) {
      findings.push_back(Finding::technical_stop("setpoint", "the orchestrator went back a step"));
    }
    if (inputs.setpoint->step != setpoint_.step) exposed_ = {};
    setpoint_ = *inputs.setpoint;
    const bool under_way = setpoint_.state != RunState::preflight && setpoint_.state != RunState::closing &&
                           setpoint_.state != RunState::finished;
    started_ = started_ || under_way || (restarted_ && setpoint_.state == RunState::closing);
    for (auto& watch : rules_) {
      const auto baseline = setpoint_.baselines.find(watch.rule().signal);
      if (watch.rule().from_baseline && baseline != setpoint_.baselines.end())
        watch.set_baseline(baseline->second);
    }
  }
  for (const auto& reading : inputs.readings) {
    for (auto& watch : rules_) watch.take(now, reading);
    if (gas_) gas_->take(reading);
  }
  if (inputs.gas && gas_) {
    gas_->take(*inputs.gas);
    blender_locked_ = inputs.gas->locked;
  }
  if (inputs.request && inputs.request->command == Command::attend) {
    attendant_ = inputs.request->who;
    attended_at_ = now;
  }
  for (const auto& presence : inputs.presences) processes_.take(now, presence);
  if (inputs.inherited) {
    inherited_ = *inputs.inherited;
    alarms_.inherit(inherited_);
  }
}

/// A new monitor takes a while to find a standing condition again, and must not call it cleared meanwhile.
void Monitor::uphold_inherited(RunTime now, std::vector<Finding>& findings) {
  std::erase_if(inherited_, [&](const Alarm& alarm) {
    if (!alarm.active) return true;
    if (alarm.name == mask_off_alarm && gas_) return gas_->air_confirmed(now);
    Duration trusted_for = experiment_.rig.pace.in_run(8s);
    for (const auto& watch : rules_) {
      if (watch.rule().name == alarm.name) trusted_for += watch.rule().persistence;
    }
    return now - first_step_.value() > trusted_for;
  });
  for (const Alarm& alarm : inherited_)
    findings.push_back({alarm.name, alarm.priority, alarm.technical, alarm.text});
}

/// In the order in which causes should be named when several appear at once.
void Monitor::judge(RunTime now, std::vector<Finding>& findings) {
  const bool told = std::exchange(own_loss_told_, true) || (ending_ && ending_->cause == "safety-lost");
  if (restarted_ && (!ending_ || !told))
    findings.push_back(Finding::technical_stop("safety-lost", "the safety monitor was lost"));
  std::vector<Finding> before_the_start;
  for (auto& watch : rules_) watch.judge(now, started_ ? findings : before_the_start);
  processes_.judge(now, started_, findings);
  const bool in_protocol = setpoint_.state == RunState::running || setpoint_.state == RunState::paused;
  if (in_protocol && experiment_.protocol.needs_safety_console && !attended(now)) {
    findings.push_back(
        Finding::technical_stop("safety-console-lost", "no safety officer's console is present"));
  }
  if (started_) judge_setpoint(now, findings);
  if (started_ && gas_) gas_->judge(now, wanted(), findings);
  const bool explained =
      std::any_of(findings.begin(), findings.end(), [](const Finding& finding) { return finding.stops; });
  if (!blender_locked_.empty() && !ending_ && !explained) {
    findings.push_back(Finding::technical_stop("blender-locked", blender_locked_));
  }
}

/// The monitor holds its own copy of the protocol, so a fault in the scheduler cannot give more than that.
void Monitor::judge_setpoint(RunTime now, std::vector<Finding>& findings) {
  if (now >= setpoint_.until) {
    findings.push_back(Finding::technical_stop("orchestrator-lost", "the orchestrator was lost"));
  }
  if (!wanted()) return;
  const Protocol& protocol = experiment_.protocol;
  const auto refuse = [&](const std::string& why) {
    findings.push_back(Finding::technical_stop("setpoint", why));
  };
  if (setpoint_.step >= protocol.steps.size() || setpoint_.mix != protocol.steps[setpoint_.step].mix) {
    return refuse("the orchestrator asked for a gas that the protocol does not give there");
  }
  const Step& step = protocol.steps[setpoint_.step];
  if (!step.is_exposure()) return;
  const Duration allowed = step.duration + std::min(setpoint_.extension, step.longest_extension);
  if (exposed_ > allowed + experiment_.rig.pace.in_run(2 * key_life)) {
    refuse(fmt::format("step '{}' ran past its time", step.name));
  }
  for (const auto& watch : rules_) {
    const auto taken = protocol.baseline_step(watch.rule().signal);
    if (watch.rule().from_baseline && !watch.armed() && taken && *taken < setpoint_.step) {
      refuse(fmt::format("step '{}' began with no baseline of {}", step.name, watch.rule().signal));
    }
  }
}

void Monitor::stop_for_first(RunTime now, const std::vector<Finding>& findings, std::vector<Event>& events) {
  for (const auto& finding : findings) {
    if (finding.stops) return stop({Outcome::terminated, finding.name, finding.text, "", now}, events);
  }
}

void Monitor::stop(const Ending& ending, std::vector<Event>& events) {
  // By the debrief the outcome is recorded. Alarms go on, but there is nothing left to stop.
  if (ending_ || setpoint_.state == RunState::debrief) return;
  ending_ = ending;
  events.push_back({"stop", ending.cause, ending.reason, ending.who});
}

SafetyStatus Monitor::status(RunTime now) const {
  SafetyStatus status{.air_confirmed = gas_ && gas_->air_confirmed(now), .ending = ending_};
  for (const auto& watch : rules_) status.rules.push_back(watch.status(now));
  if (attended(now)) status.attended_by = attendant_;
  alarms_.fill(now, status);
  return status;
}

}  // namespace capnolab
