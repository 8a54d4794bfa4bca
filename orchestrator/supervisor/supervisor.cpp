#include "orchestrator/supervisor/supervisor.hpp"

#include <unistd.h>

#include <csignal>

#include "core/signals.hpp"

namespace capnolab {
namespace {

// All on the wall clock.
constexpr Duration tending_interval = 20ms;
constexpr Duration start_allowance = 3s;
constexpr Duration leaving_allowance = 8s;
constexpr Duration last_hang_limit = 2500ms;  // well inside what a leaving process waits for the recorder
constexpr Duration closing_allowance = 80s;   // above the longest settle_time that a rig may state

}  // namespace

Supervisor::Supervisor(Shell& shell, const Plan& plan, const Rig& rig, int live_mark,
                       std::vector<ProcessEntry> others)
    : shell_(shell), plan_(plan), live_mark_(live_mark), others_(std::move(others)) {
  shell.bus().follow(process::orchestrator, topic_prefix(RunStatus::kind));
  for (const auto& name : rig.processes()) {
    const auto* instrument = rig.instrument(name);
    if (name == process::supervisor || (instrument != nullptr && instrument->remote)) continue;
    shell.bus().follow(name, topic_prefix(Heartbeat::kind));
    if (name == process::recorder) {
      wards_.push_back({name, Group::recorder, 10s});
    } else if (name == process::blender) {
      // While this agent hangs, nothing can shut the CO2, so it gets the least time.
      wards_.push_back({name, Group::control, 1200ms});
    } else if (name == process::orchestrator || name == process::safety) {
      wards_.push_back({name, Group::control, 2s});
    } else {
      wards_.push_back({name, instrument != nullptr ? Group::instruments : Group::features, 3s});
    }
  }
}

void Supervisor::receive(RunTime /*now*/, const Message& message) {
  if (message.holds<RunStatus>() && !leaving_ && message.as<RunStatus>().state == RunState::finished) {
    begin_leaving();
    shell_.leave();
  }
  if (!message.holds<Heartbeat>()) return;
  for (auto& ward : wards_) {
    if (ward.child && ward.name == message.sender() && ward.epoch == message.header.epoch) {
      ward.deadline = HostClock::now() + ward.hang_limit;
    }
  }
}

RunTime Supervisor::step(RunTime now) {
  const HostTime host = HostClock::now();
  // Heartbeats that went unread while this process was held up say nothing against their senders.
  if (const Duration stall = host - std::exchange(last_step_, host); stall > 500ms) {
    for (auto& ward : wards_) {
      if (ward.child) ward.deadline = std::max(ward.deadline, host + ward.hang_limit / 2);
    }
    group_deadline_ += stall;
  }
  for (auto& ward : wards_) tend(now, ward);

  if (stop_signals() > 0 && !interrupted_ && !leaving_) {
    // The orchestrator also sees that this process is leaving, so the abort holds even if this goes astray.
    interrupted_ = host;
    shell_.bus().ask({Command::abort, plan_.experimenter, "", "the program was interrupted"}, 200ms);
  }
  if (std::error_code error; !interrupted_ && !leaving_ && !std::filesystem::exists(plan_.bus, error)) {
    // No agent could be restarted now, and no abort could reach the run.
    shell_.keep(
        Event{"process_lost", "bus", "its folder was removed, as logging out can do, so the run ends"}, now);
    interrupted_ = host;
    shell_.leave();
  }
  if (interrupted_ && !leaving_ && host - *interrupted_ > closing_allowance) begin_leaving();
  wind_down();
  if (host >= next_list_) publish_processes();
  return now + plan_.pace().in_run(tending_interval);
}

void Supervisor::tend(RunTime now, Ward& ward) {
  const HostTime host = HostClock::now();
  if (ward.child && ward.child->fate()) {
    const std::string fate = ward.killed ? "hung, and was killed" : ward.child->fate().value();
    if (!ward.dismissed) shell_.keep(Event{"process_lost", ward.name, fate}, now);
    ward.child.reset();
    ward.quick_deaths = host - ward.started < 5s ? ward.quick_deaths + 1 : 0;
    const Duration longest_pause = ward.group == Group::control ? 300ms : 3s;
    ward.deadline = host + std::min<Duration>(longest_pause, std::max(0, ward.quick_deaths - 1) * 100ms);
  }
  if (host < ward.deadline || ward.dismissed) return;
  if (ward.child) {
    ward.killed = true;
    ward.child->signal(SIGKILL);
  } else if (!leaving_ || ward.group == Group::recorder) {
    start(now, ward);
  }
}

void Supervisor::start(RunTime now, Ward& ward) {
  const std::vector<std::string> arguments{"agent",   ward.name, "--bus",
                                           plan_.bus, "--epoch", std::to_string(++ward.epoch)};
  ward.child = std::make_unique<Child>(arguments, Path(plan_.bus) / (ward.name + ".log"), live_mark_);
  ward.started = HostClock::now();
  ward.deadline = ward.started + ward.hang_limit + start_allowance;
  ward.killed = false;
  shell_.keep(
      Event{"process_started", ward.name, "", "", {{"pid", ward.child->pid()}, {"epoch", ward.epoch}}}, now);
  next_list_ = {};
}

void Supervisor::begin_leaving() {
  const HostTime host = HostClock::now();
  leaving_ = Group::instruments;
  group_deadline_ = host + leaving_allowance;
  // The others are about to go, and what a hung recorder has not stored would go with them.
  for (auto& ward : wards_) {
    if (ward.group != Group::recorder) continue;
    ward.hang_limit = last_hang_limit;
    ward.deadline = std::min(ward.deadline, host + last_hang_limit);
  }
}

void Supervisor::wind_down() {
  if (!leaving_ || *leaving_ == Group::gone) return;
  const HostTime host = HostClock::now();
  const bool overdue = host > group_deadline_;
  if (*leaving_ == Group::recorder && !shell_.all_stored() && host < group_deadline_ - leaving_allowance / 2)
    return;
  bool any_left = false;
  for (auto& ward : wards_) {
    if (ward.group != *leaving_) continue;
    const bool told = std::exchange(ward.dismissed, true);
    if (!ward.child) continue;
    any_left = true;
    if (overdue) ward.child->signal(SIGKILL);
    if (told) continue;
    ward.child->signal(SIGTERM);
    ward.child->signal(SIGCONT);
  }
  // A process stuck inside the kernel outlasts even SIGKILL.
  if (any_left && host < group_deadline_ + 2s) return;
  leaving_ = static_cast<Group>(static_cast<int>(*leaving_) + 1);
  group_deadline_ = host + leaving_allowance;
}

void Supervisor::publish_processes() {
  ProcessList list{{{process::supervisor, getpid()}}};
  for (const auto& ward : wards_) {
    if (ward.child && ward.child->pid() > 0)
      list.processes.push_back({ward.name, ward.child->pid(), static_cast<int>(ward.epoch) - 1});
  }
  list.processes.insert(list.processes.end(), others_.begin(), others_.end());
  shell_.publish(list);
  next_list_ = HostClock::now() + 200ms;
}

bool Supervisor::may_leave(RunTime /*now*/) { return leaving_ == Group::gone; }

}  // namespace capnolab
