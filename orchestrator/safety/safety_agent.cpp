#include "orchestrator/safety/safety_agent.hpp"

#include <thread>

#include "core/store/recording_writer.hpp"

namespace capnolab {
namespace {

/// The record of a stop wakes many processes, which would take the cores from the command for air.
constexpr Duration right_of_way = 1ms;

/// On the wall. The recorder gets longer, because it waits for the disk. Only this limit catches a supervisor
/// that hangs, so it must leave time for the air to arrive within 2.5 s.
Duration silence_limit(std::string_view name) {
  if (name == process::supervisor) return 1500ms;
  return name == process::recorder ? 4s : 2s;
}

}  // namespace

SafetyAgent::SafetyAgent(Shell& shell, const Experiment& experiment)
    : shell_(shell), pace_(experiment.rig.pace), monitor_(experiment, shell.seat().epoch > 1) {
  Bus& bus = shell.bus();
  for (const auto& stream : experiment.rule_signals())
    bus.follow(stream.source, topic_prefix(data_kind, stream.info.name));
  bus.follow(process::orchestrator, topic_prefix(Setpoint::kind));
  bus.follow(process::orchestrator, topic_prefix(Handover::kind));
  if (experiment.rig.gas) bus.follow(process::blender, topic_prefix(GasReport::kind));
  for (const auto& name : experiment.rig.processes()) {
    if (name != process::safety) bus.follow(name, topic_prefix(Heartbeat::kind));
  }
}

void SafetyAgent::receive(RunTime now, const Message& message) {
  if (message.kind() == data_kind) {
    append_readings(message, inputs_.readings);
    urgent_ = true;
  } else if (message.holds<Setpoint>() && message.sender() == process::orchestrator) {
    inputs_.setpoint = message.as<Setpoint>();
    last_setpoint_.until = inputs_.setpoint->until;
    urgent_ = urgent_ || last_setpoint_ != *inputs_.setpoint;
    last_setpoint_ = *inputs_.setpoint;
  } else if (message.holds<GasReport>() && message.sender() == process::blender) {
    inputs_.gas = message.as<GasReport>();
  } else if (message.holds<Handover>() && message.sender() == process::orchestrator) {
    take(message.as<Handover>());
  } else if (message.holds<Heartbeat>()) {
    const auto heartbeat = message.as<Heartbeat>();
    const std::string name(message.sender());
    peers_[name].heard = now;
    note(peers_[name], {name, message.header.epoch, false, heartbeat.working, heartbeat.trouble});
  }
}

void SafetyAgent::take(const Handover& handover) {
  if (handover.epoch != shell_.seat().epoch) return;
  if (!std::exchange(has_inherited_, true)) {
    inputs_.inherited = handover.alarms;
  } else if (!inputs_.inherited) {
    shell_.publish(handover);
  }
}

void SafetyAgent::note(Peer& peer, const Presence& presence) {
  if (presence == peer.presence) return;
  peer.presence = presence;
  inputs_.presences.push_back(presence);
  urgent_ = true;
}

Reply SafetyAgent::answer(RunTime now, const Request& request) {
  inputs_.request = request;
  return decide(now);
}

RunTime SafetyAgent::step(RunTime now) {
  for (auto& [name, peer] : peers_) {
    const bool gone = name == process::supervisor && shell_.orphaned();
    if (!gone && now - peer.heard <= pace_.in_run(silence_limit(name))) continue;
    Presence presence = peer.presence;
    presence.silent = true;
    note(peer, presence);
  }
  if (urgent_ || now >= next_permit_) decide(now);
  return next_permit_;
}

Reply SafetyAgent::decide(RunTime now) {
  inputs_.now = now;
  const MonitorOutputs outputs = monitor_.step(inputs_);
  // The permit leaves first. All the rest is record keeping.
  const Permit& permit = outputs.permit;
  if (permit.mix != permit_.mix || permit.revoked != permit_.revoked || now >= next_permit_) {
    shell_.publish(permit);
    if (permit.revoked && !permit_.revoked) std::this_thread::sleep_for(right_of_way);
    permit_ = permit;
    next_permit_ = now + pace_.in_run(key_renewal);
  }
  if (!outputs.events.empty() || inputs_.inherited || now >= next_status_) {
    shell_.publish(monitor_.status(now));
    next_status_ = now + pace_.in_run(key_renewal * 3 / 2);
  }
  page_ += to_json(inputs_) + '\n';
  if (!outputs.events.empty() || now >= next_page_) flush_journal(now);
  for (const auto& event : outputs.events) shell_.keep(event, now);
  inputs_ = {};
  urgent_ = false;
  return outputs.reply;
}

void SafetyAgent::flush_journal(RunTime now) {
  if (!page_.empty()) shell_.keep(journal_kind, std::exchange(page_, {}), now);
  next_page_ = now + pace_.in_run(1s);
}

bool SafetyAgent::may_leave(RunTime now) {
  flush_journal(now);
  shell_.publish(Permit{now, std::nullopt, true});
  return true;
}

}  // namespace capnolab
