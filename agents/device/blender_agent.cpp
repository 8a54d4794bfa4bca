#include "agents/device/blender_agent.hpp"
#include <ctime>

namespace capnolab {
namespace {

Event gas_event(const char* type, const GasReport& report) {
  const GasMix& mix = report.commanded;
  Event event{type,
              report.safe ? "safe" : "protocol",
              report.locked,
              "",
              {{"co2_pct", mix.co2.value}, {"flow_l_min", mix.flow.value}}};
  if (mix.o2) event.details["o2_pct"] = mix.o2->value;
  return event;
}

/// The monotonic clock stands still while the computer sleeps, so no key would lapse. This one goes on.
Duration since_boot() {
  timespec time{};
  clock_gettime(CLOCK_BOOTTIME, &time);
  return std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec);
}

template <class Q>
double value_of(const std::optional<Q>& quantity) {
  return quantity ? quantity->value : missing;
}

}  // namespace

BlenderAgent::BlenderAgent(Shell& shell, const Rig& rig)
    : DeviceAgent(shell, rig),
      safe_mix_(rig.gas.value().safe_mix),
      gate_(rig.gas.value().co2_ceiling, rig.pace) {
  report_.commanded = safe_mix_;
  if (shell.seat().epoch != 1) gate_.lock("the blender agent was restarted");
  report_.locked = gate_.locked();
  shell.bus().follow(process::orchestrator, topic_prefix(Setpoint::kind));
  shell.bus().follow(process::safety, topic_prefix(Permit::kind));
  shell.keep(gas_event("gas_commanded", report_), shell.now());
}

void BlenderAgent::receive(RunTime now, const Message& message) {
  if (message.holds<Setpoint>() && message.sender() == process::orchestrator) {
    gate_.take(now, message.as<Setpoint>(), message.header.epoch);
  } else if (message.holds<Permit>() && message.sender() == process::safety) {
    gate_.take(now, message.as<Permit>(), message.header.epoch);
  }
}

RunTime BlenderAgent::step(RunTime now) {
  watch_for_sleep();
  if (shell().orphaned()) gate_.lock("the supervisor was lost");
  if (shell().leaving()) gate_.lock("the blender agent was told to leave");
  obey_gate(now);
  RunTime due = DeviceAgent::step(now);
  // What the blender has just said may have locked the gate.
  if (!gate_.locked().empty() && !report_.safe) due = now;

  if (report_ != published_ || now >= next_report_) {
    shell().publish(report_);
    published_ = report_;
    next_report_ = now + shell().seat().pace.in_run(2 * key_renewal);
  }
  return std::min({due, gate_.deadline(), next_report_});
}

void BlenderAgent::watch_for_sleep() {
  // Read in this order, a pause between the clocks can never pass for sleep.
  const Duration before = HostClock::now().time_since_epoch();
  const Duration boot = since_boot();
  const Duration slept_at_least = boot - HostClock::now().time_since_epoch();
  if (gate_.started() && slept_at_most_ && slept_at_least - *slept_at_most_ > key_life / 2)
    gate_.lock("the computer was asleep");
  slept_at_most_ = boot - before;
}

void BlenderAgent::obey_gate(RunTime now) {
  const auto allowed = gate_.step(now);
  const GasMix mix = allowed.value_or(safe_mix_);
  report_.locked = gate_.locked();
  report_.safe = !allowed;
  if (mix == report_.commanded) return;
  connection().command(now, mix);
  report_.commanded = mix;
  report_.read_back = false;
  shell().keep(gas_event("gas_commanded", report_), now);
}

void BlenderAgent::gas(const GasReading& reading) {
  const RunTime now = shell().now();
  // The monitor stops the run for these too. Acting here as well means not depending on it.
  if (gate_.started() && !reading.fault.empty()) gate_.lock("the blender reports: " + reading.fault);
  if (gate_.started() && reading.recovery_switch.value_or(false))
    gate_.lock("the recovery switch was pressed");

  publish_reading(gas_stream::commanded_co2, report_.commanded.co2.value);
  publish_reading(gas_stream::commanded_flow, report_.commanded.flow.value);
  publish_reading(gas_stream::delivered_co2, value_of(reading.co2));
  publish_reading(gas_stream::delivered_o2, value_of(reading.o2));
  publish_reading(gas_stream::delivered_flow, value_of(reading.flow));
  publish_reading(gas_stream::recovery_switch,
                  reading.recovery_switch ? static_cast<double>(*reading.recovery_switch) : missing);
  if (reading.command_read_back && !report_.read_back) shell().keep(gas_event("gas_read_back", report_), now);
  report_.read_back = reading.command_read_back;
  report_.polled = now;
  report_.co2 = reading.co2;
  report_.flow = reading.flow;
  report_.fault = reading.fault;
}

void BlenderAgent::closed(const std::string& why) {
  DeviceAgent::closed(why);
  if (gate_.started()) gate_.lock("the link to the blender was lost: " + why);
  report_.read_back = false;
}

bool BlenderAgent::may_leave(RunTime now) {
  if (!leaving_since_) leaving_since_ = HostClock::now();
  const bool confirmed = report_.safe && report_.read_back;
  return (confirmed || HostClock::now() - *leaving_since_ > 2s) && DeviceAgent::may_leave(now);
}

}  // namespace capnolab
