#include "ui/cli/rehearsal/rehearsal.hpp"

#include <fmt/core.h>

#include "agents/device/gas_gate.hpp"
#include "core/error.hpp"
#include "drivers/blending.hpp"
#include "orchestrator/safety/monitor.hpp"
#include "orchestrator/schedule/scheduler.hpp"
#include "sim/body/physiology.hpp"

namespace capnolab {
namespace {

constexpr Duration tick = 500ms;  // inside the life of a key

sim::Gas as_breathed(const GasMix& mix) { return {mix.co2, mix.o2.value_or(o2_without_supply(mix))}; }

/// What faultless instruments would read, in base units. Nothing for a signal that the model does not have.
std::optional<double> ideal_value(std::string_view signal, const sim::Vitals& body, const GasMix& mix) {
  if (signal == "tcpco2") return std::round(body.tcpco2.value * 10) / 10;
  if (signal == "tcpo2") return body.tcpo2.value;
  if (signal == "spo2") return std::round(body.spo2.value);
  if (signal == "pulse_rate" || signal == "heart_rate") return body.heart_rate.value;
  if (signal == "cart_etco2") return body.paco2.value;
  if (signal == "etco2") return body.paco2.value * (standard_pressure / sim::dry_pressure);
  if (signal == "inspired_co2") return partial_pressure(mix.co2, standard_pressure).value;
  if (signal == "breath_rate") return body.breath_rate.value;
  if (signal == "minute_ventilation") return body.ventilation.value;
  if (signal == "tidal_volume") return body.ventilation.value / (60 * body.breath_rate.value);
  if (signal == gas_stream::commanded_co2 || signal == gas_stream::delivered_co2) return mix.co2.value;
  if (signal == gas_stream::commanded_flow || signal == gas_stream::delivered_flow) return mix.flow.value;
  if (signal == gas_stream::delivered_o2) return as_breathed(mix).o2.value;
  if (signal == gas_stream::recovery_switch) return 0;
  return std::nullopt;
}

bool is_modelled(std::string_view signal) { return ideal_value(signal, {}, {}).has_value(); }

}  // namespace

std::vector<std::string> keep_what_can_be_rehearsed(Experiment& experiment) {
  for (const auto& stream : experiment.schedule_signals()) {
    if (!is_modelled(stream.info.name)) {
      throw InputError(
          fmt::format("a step waits on {}, which the virtual participant does not have", stream.info.name));
    }
  }
  std::vector<std::string> left_out;
  std::erase_if(experiment.protocol.rules, [&](const Rule& rule) {
    const bool modelled =
        is_modelled(rule.signal) && (rule.differs_from.empty() || is_modelled(rule.differs_from));
    if (!modelled) left_out.push_back(rule.name);
    return !modelled;
  });
  experiment.rig.pace = {};
  return left_out;
}

Rehearsed rehearse(const Experiment& experiment, const sim::Participant& person, std::uint64_t seed) {
  const Rig& rig = experiment.rig;
  const GasLimits limits = rig.gas.value_or(GasLimits{});
  std::vector<std::pair<std::string, double>> signals;  // with the size of each one's unit
  for (const auto& stream : rig.streams) {
    if (is_modelled(stream.info.name))
      signals.emplace_back(stream.info.name, find_unit(stream.info.unit).value_or(Unit{}).in_base);
  }
  sim::Physiology body(person, seed);
  Scheduler scheduler(experiment, RunTime());
  Monitor monitor(experiment, false);
  GasGate gate(limits.co2_ceiling, rig.pace);
  GasMix mix = limits.safe_mix;
  Rehearsed result;
  RunTime step_start;

  MonitorInputs inputs;
  for (const auto& name : rig.processes()) inputs.presences.push_back({name, 1, false, true});
  for (RunTime now; !scheduler.done() && !result.stop; now += tick, inputs = {}) {
    inputs.now = now;
    if (now.time_since_epoch() % 1s == 0s) {
      for (const auto& [name, unit] : signals) {
        scheduler.take(inputs.readings.emplace_back(
            Reading{name, now, ideal_value(name, body.vitals(), mix).value() / unit}));
      }
      result.highest_tcpco2 = std::max(result.highest_tcpco2, body.vitals().tcpco2);
      body.step(1s, as_breathed(mix));
    }
    while (scheduler.request(now, {Command::confirm, "rehearsal"}).ok) {
    }
    scheduler.take_events();

    Setpoint& setpoint =
        inputs.setpoint.emplace(Setpoint{.until = now + key_life, .state = RunState::running});
    scheduler.fill(setpoint);
    setpoint.ending = scheduler.failure();
    if (std::exchange(result.last_step, setpoint.step) != setpoint.step) step_start = now;
    inputs.gas = GasReport{mix, mix == limits.safe_mix, true, now, mix.co2, mix.flow};
    const MonitorOutputs outputs = monitor.step(inputs);
    gate.take(now, setpoint, 1);
    gate.take(now, outputs.permit, 1);
    mix = gate.step(now).value_or(limits.safe_mix);

    result.stop = monitor.ending();
    result.into_step = now - step_start;
    for (const auto& event : outputs.events) {
      result.warned =
          result.warned ||
          (!result.stop && (event.name.starts_with("warning/") || event.name.starts_with("forecast/")));
    }
  }
  return result;
}

}  // namespace capnolab
