#include "orchestrator/schedule/orchestrator_agent.hpp"

namespace capnolab {
namespace {

/// On the run clock, so that a sped-up simulation ages its calibration too.
RunTime calibrated_until(const Plan& plan, const Rig& rig) {
  const CalibrationRecord* record = rig.calibration("co2");
  if (record == nullptr || !record->made || !record->valid_for) return RunTime::max();
  return RunTime(*record->made + *record->valid_for - plan.anchor().start);
}

}  // namespace

OrchestratorAgent::OrchestratorAgent(Shell& shell, const Plan& plan, const Experiment& experiment)
    : shell_(shell),
      plan_(plan),
      rig_(experiment.rig),
      conductor_(experiment,
                 {plan.unattended, shell.seat().epoch > 1, plan.hold, calibrated_until(plan, experiment.rig)},
                 shell.now()) {
  const auto processes = experiment.rig.processes();
  RunView::follow(shell.bus(), processes);
  shell.bus().follow(process::safety, topic_prefix(Handover::kind));
  for (const auto& name : processes) shell.bus().follow(name, topic_prefix(Probe::kind));
  for (const auto& stream : experiment.schedule_signals()) {
    shell.bus().follow(stream.source, topic_prefix(data_kind, stream.info.name));
  }
}

void OrchestratorAgent::receive(RunTime /*now*/, const Message& message) {
  if (message.holds<Probe>()) {
    shell_.publish(Echo{message.header.epoch, message.header.host_ns}, message.sender());
  } else if (message.kind() == data_kind) {
    std::vector<Reading> readings;
    append_readings(message, readings);
    for (const auto& reading : readings) conductor_.take(reading);
  } else if (message.holds<Handover>() && message.sender() == process::safety) {
    if (handover_ && handover_->epoch == message.header.epoch) handover_.reset();
  } else {
    if (message.holds<SafetyStatus>() && view_.safety && message.header.epoch > view_.safety.epoch)
      handover_ = hand_over(message.header.epoch, view_.safety.value.alarms, handover_);
    view_.take(message);
  }
}

Reply OrchestratorAgent::answer(RunTime now, const Request& request) {
  conductor_.step(now, view_);
  next_status_ = now;
  return conductor_.request(now, request);
}

void OrchestratorAgent::watch_supervisor(RunTime now) {
  const auto supervisor = view_.heartbeats.find(process::supervisor);
  if (shell_.orphaned()) {
    conductor_.close({Outcome::terminated, "supervisor-lost", "the supervisor was lost", "", now});
  } else if (shell_.leaving() || (supervisor != view_.heartbeats.end() && supervisor->second.value.leaving)) {
    conductor_.close({Outcome::aborted, "abort", "the program was interrupted", plan_.experimenter, now});
  }
}

void OrchestratorAgent::publish_status(RunTime now) {
  RunStatus status = conductor_.status(now);
  if (status.state == RunState::preflight)
    status.preflight.insert(status.preflight.end(), plan_.warnings.begin(), plan_.warnings.end());
  shell_.publish(status);
  if (handover_) shell_.publish(*handover_);
  next_status_ = now + plan_.pace().in_run(2 * key_renewal);
}

RunTime OrchestratorAgent::step(RunTime now) {
  const Pace pace = plan_.pace();
  conductor_.step(now, view_);
  watch_supervisor(now);

  Setpoint setpoint = conductor_.setpoint();
  const bool changed = setpoint != published_;
  if (changed || now >= next_setpoint_) {
    published_ = setpoint;
    setpoint.until = now + pace.in_run(key_life);
    shell_.publish(setpoint);
    next_setpoint_ = now + pace.in_run(key_renewal);
  }
  for (const auto& reading : conductor_.take_typed(now))
    shell_.keep(rig_.stream(reading.signal)->info, {now}, {&reading.value, 1});
  const auto events = conductor_.take_events();
  for (const auto& event : events) shell_.keep(event, now);
  if (changed || !events.empty() || now >= next_status_) publish_status(now);
  return std::min({conductor_.due(), next_setpoint_, next_status_});
}

bool OrchestratorAgent::may_leave(RunTime now) {
  // With no supervisor, the safety monitor is leaving too, and there will be no confirmation to wait for.
  if (shell_.orphaned()) conductor_.finish(now, view_.safety.value.air_confirmed);
  step(now);
  return conductor_.state() == RunState::finished;
}

}  // namespace capnolab
