#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "agents/device/gas_gate.hpp"
#include "orchestrator/safety/monitor.hpp"
#include "orchestrator/schedule/conductor.hpp"

namespace capnolab {

/// Reading a rig opens nothing, so these ports need not exist.
inline const std::string study_rig = R"(version: 1
gas: {co2_ceiling: 8 %, safe_flow: 70 L/min}
instruments:
  blender: {driver: line-blender, profile: bgod3000, port: a}
  tcm: {driver: line, profile: tcm-combim, port: b}
  oximeter: {driver: masimo, port: c}
  cart: {driver: line, profile: cardiocoach, port: d, optional: true}
)";

/// Five lines, so that what a test adds starts on line 6.
inline const std::string study_limits = R"(version: 1
flow: 70 L/min
after_stop: 30 s
rules:
  - {name: limit, signal: tcpco2, at_or_above: 65 mmHg, warn: 60 mmHg}
)";

inline const std::string study_protocol = study_limits + R"(
  - {name: rise, signal: tcpco2, from_baseline: true, above: 20 mmHg}
steps:
  - {name: rest, duration: 10 s, baseline: {signals: [tcpco2]}}
  - {name: exposure, duration: 60 s, gas: {co2: 4 %}, longest_extension: 30 s}
  - {name: recovery, duration: 20 s}
)";

inline Experiment experiment_of(const std::string& protocol, const std::string& rig = study_rig) {
  Documents documents;
  documents.by_role = {{"protocol", {"p.yaml", protocol}}, {"rig", {"rig.yaml", rig}}};
  return read_experiment(documents);
}

inline RunTime at(Duration time) { return RunTime(time); }
inline GasMix co2_mix(double percent) { return {Percent{percent}, std::nullopt, LitresPerMinute{70}}; }

/// The real conductor, monitor and gate in a loop with a perfect blender, ten steps to the second.
class Study {
 public:
  explicit Study(const std::string& protocol = study_protocol, Conductor::Options options = {})
      : experiment(experiment_of(protocol)), conductor(experiment, options, RunTime()) {
    for (const auto& name : experiment.rig.processes()) {
      set_presence({name, 1, false, true});
      heartbeats[name].clock = {.shared = true, .synced = true};
    }
  }
  Study(const Study&) = delete;
  Study& operator=(const Study&) = delete;

  void run(Duration length) {
    for (const RunTime end = now + length; now < end;) tick();
  }
  /// Into the exposure of `study_protocol`.
  void run_until_co2() {
    while (co2() == 0 && now < at(1h)) tick();
  }
  Reply ask(const Request& request) {
    if (std::string_view(handler_of(request.command)) != process::safety)
      return conductor.request(now, request);
    inputs_.request = request;
    return step_monitor();
  }
  void set_presence(const Presence& presence) { inputs_.presences.push_back(presence); }

  /// As the blender is commanded.
  double co2() const { return report_.commanded.co2.value; }
  SafetyStatus safety() const { return monitor->status(now); }
  std::string cause() const { return monitor->ending() ? monitor->ending()->cause : "none"; }
  bool alarm(std::string_view name) const {
    const auto status = safety();
    return status.alarm(name) != nullptr && status.alarm(name)->active;
  }
  Outcome outcome() const { return conductor.status(now).ending.value().outcome; }

  const Experiment experiment;
  Conductor conductor;
  std::optional<Monitor> monitor{std::in_place, experiment, false};
  GasGate gate{Percent{8}, Pace{}};
  RunTime now;
  std::vector<Event> events;
  std::vector<MonitorInputs> journal;

  /// What the instruments show each second, in place of a healthy participant and a perfect blender.
  std::map<std::string, double> shown;
  std::map<std::string, Heartbeat> heartbeats;
  /// Processes that take no steps, and instruments that send nothing.
  std::set<std::string> silent;
  std::uint32_t monitor_epoch = 1;
  std::function<void(Setpoint&)> scheduler_fault;
  std::function<void(GasReport&)> blender_fault;

 private:
  void tick() {
    now += key_renewal;
    if (now.time_since_epoch() % 1s == 0s) poll();
    if (!silent.contains(process::orchestrator)) step_conductor();
    if (!silent.contains(process::safety)) step_monitor();
    const GasMix mix = gate.step(now).value_or(co2_mix(0));
    report_.read_back = report_.read_back && mix == report_.commanded;
    report_.commanded = mix;
    report_.locked = gate.locked();
    inputs_.gas = report_;
    view_.gas = {report_, now, 1};
  }

  double show(const std::string& signal, double usual) {
    const double value = shown.contains(signal) ? shown[signal] : usual;
    if (silent.contains(experiment.rig.stream(signal)->source)) return value;
    inputs_.readings.push_back({signal, now, value});
    conductor.take(inputs_.readings.back());
    return value;
  }

  void poll() {
    show("tcpco2", now.time_since_epoch() % 2s == 0s ? 39.9 : 40.1);
    show("spo2", 98);
    show("pulse_rate", 70);
    if (silent.contains(process::blender)) return;
    show("commanded_co2", co2());
    show("commanded_flow", 70);
    report_.co2 = Percent{show("delivered_co2", co2())};
    report_.flow = LitresPerMinute{show("delivered_flow", 70)};
    show("delivered_o2", oxygen_in_air.value * (1 - co2() / 100));
    show("recovery_switch", 0);
    report_.polled = now;
    report_.read_back = true;
    if (blender_fault) blender_fault(report_);
  }

  void step_conductor() {
    for (const auto& [name, heartbeat] : heartbeats) {
      if (!silent.contains(name)) view_.heartbeats[name] = {heartbeat, now, 1};
    }
    conductor.step(now, view_);
    for (const auto& event : conductor.take_events()) events.push_back(event);
    Setpoint setpoint = conductor.setpoint();
    setpoint.until = now + key_life;
    if (scheduler_fault) scheduler_fault(setpoint);
    inputs_.setpoint = setpoint;
    gate.take(now, setpoint, 1);
  }

  Reply step_monitor() {
    inputs_.now = now;
    const MonitorOutputs outputs = monitor->step(journal.emplace_back(std::exchange(inputs_, {})));
    events.insert(events.end(), outputs.events.begin(), outputs.events.end());
    gate.take(now, outputs.permit, monitor_epoch);
    view_.safety = {monitor->status(now), now, monitor_epoch};
    return outputs.reply;
  }

  MonitorInputs inputs_;
  GasReport report_{co2_mix(0)};
  RunView view_;
};

inline std::vector<Event> of_type(std::vector<Event> events, std::string_view type) {
  std::erase_if(events, [&](const Event& event) { return event.type != type; });
  return events;
}

inline bool mentions(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

}  // namespace capnolab
