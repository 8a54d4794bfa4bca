#include "orchestrator/protocol/experiment.hpp"

#include <fmt/core.h>

#include <set>

#include "agents/heart/streams.hpp"
#include "agents/pressure.hpp"
#include "core/bus/agent_messages.hpp"
#include "core/bus/message.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/blending.hpp"
#include "orchestrator/protocol/test_point.hpp"

namespace capnolab {
namespace {

[[noreturn]] void refuse(const std::string& where, const std::string& problem) {
  throw InputError(where + ": " + problem);
}

const StreamInfo& find_signal(const Rig& rig, const std::string& name, const std::string& where) {
  const auto* stream = rig.stream(name);
  if (stream == nullptr && name == estimated_co2_stream)
    refuse(where,
           "'estimated_co2' needs a microphone and a breath model; add --model, or 'model' to the rig");
  if (stream == nullptr && name == pain_score_stream)
    refuse(where, "'pain_score' needs beat intervals and a pain model; add --model, or 'model' to the rig");
  if (stream == nullptr &&
      (name == fatigue_score_stream || name == stress_score_stream || name == attention_score_stream))
    refuse(where, fmt::format("'{}' needs EEG and the person's mental model; add --model", name));
  if (stream == nullptr) {
    std::vector<std::string> names;
    names.reserve(rig.streams.size());
    for (const auto& known : rig.streams) names.push_back(known.info.name);
    refuse(where, fmt::format("the rig has no signal '{}'; {}", name, suggest(name, names)));
  }
  if (stream->info.kind == StreamKind::audio || stream->info.channels != 1 || !stream->info.labels.empty()) {
    refuse(where, fmt::format("'{}' is not a single value; use a feature computed from it", name));
  }
  return stream->info;
}

void convert(Measure& measure, const StreamInfo& signal, const std::string& where) {
  const Unit unit = find_unit(signal.unit).value_or(Unit{});
  try {
    measure = {measure.in(unit), unit};
  } catch (const InputError& error) {
    refuse(where, fmt::format("{} for '{}'", error.what(), signal.name));
  }
}

std::vector<Rule> standing_rules(const Rig& rig) {
  const GasLimits& gas = rig.gas.value();
  const auto measure = [](double value, const char* unit) { return Measure{value, find_unit(unit).value()}; };
  const auto above = [&](double value, const char* unit) {
    return Threshold{true, false, measure(value, unit)};
  };
  std::vector<Rule> rules{
      {.name = "rig-co2-ceiling",
       .signal = gas_stream::delivered_co2,
       .threshold = above((gas.co2_ceiling + gas.co2_tolerance).value, "%"),
       .persistence = 1s},
      {.name = "rig-co2-delivery",
       .signal = gas_stream::delivered_co2,
       .differs_from = gas_stream::commanded_co2,
       .threshold = above(gas.co2_tolerance.value, "%"),
       .persistence = gas.settle_time},
      {.name = "rig-flow-delivery",
       .signal = gas_stream::delivered_flow,
       .differs_from = gas_stream::commanded_flow,
       .threshold = above(gas.safe_mix.flow.value / 4, "L/min"),
       .persistence = gas.settle_time},
      {.name = "rig-o2-floor",
       .signal = gas_stream::delivered_o2,
       .threshold = {false, false, measure(gas.o2_floor.value, "%")},
       .persistence = 1s},
  };
  if (rig.stream(gas_stream::recovery_switch) != nullptr) {
    rules.push_back({.name = "rig-recovery-switch",
                     .signal = gas_stream::recovery_switch,
                     .threshold = above(0.5, ""),
                     .advice = "The recovery switch was pressed: see to the participant."});
  }
  return rules;
}

void fit_rule(Rule& rule, const Rig& rig) {
  const std::string& where = rule.where.empty() ? rig.file : rule.where;
  const StreamInfo& signal = find_signal(rig, rule.signal, where);
  convert(rule.threshold.limit, signal, where);
  if (rule.warning) convert(rule.warning->limit, signal, where);
  if (rule.plausible) {
    convert(rule.plausible->least, signal, where);
    convert(rule.plausible->most, signal, where);
  }
  const StreamInfo& other = rule.differs_from.empty() ? signal : find_signal(rig, rule.differs_from, where);
  if (other.unit != signal.unit) {
    refuse(where, fmt::format("'{}' and '{}' have different units", rule.signal, rule.differs_from));
  }
  const StreamInfo& slower = other.rate < signal.rate ? other : signal;
  const Duration period = slower.rate.value > 0 ? from_seconds(1 / slower.rate.value) : 10s;
  if (slower.rate.value > 0 && rule.stale_after && *rule.stale_after < 2 * period) {
    refuse(where, fmt::format("'{}' comes every {}, so 'stale_after' must be at least twice that",
                              slower.name, with_unit(to_seconds(period), "s")));
  }
  if (!rule.stale_after) rule.stale_after = std::max<Duration>(5s, 3 * period);
}

void fit_gas(const Step& step, const Rig& rig) {
  if (!rig.gas) {
    if (step.is_exposure())
      refuse(step.where, fmt::format("step '{}' sets the gas, but the rig has no blender", step.name));
    return;
  }
  const GasMix& mix = step.mix.value();
  if (mix.co2 > rig.gas->co2_ceiling) {
    refuse(step.where,
           fmt::format("step '{}' asks for {} CO2, above the rig's co2_ceiling of {}", step.name,
                       with_unit(mix.co2.value, "%"), with_unit(rig.gas->co2_ceiling.value, "%")));
  }
  const Percent o2 = mix.o2.value_or(o2_without_supply(mix));
  if (o2 < rig.gas->o2_floor) {
    refuse(step.where, fmt::format("step '{}' gives {} O2, below the rig's o2_floor of {}", step.name,
                                   with_unit(o2.value, "%"), with_unit(rig.gas->o2_floor.value, "%")));
  }
  if (const auto why = rig.instrument(process::blender)->instrument.blender.value().objection(mix);
      !why.empty()) {
    refuse(step.where, fmt::format("the blender cannot make the gas of step '{}': {}", step.name, why));
  }
}

void fit_wait(WaitSpec& wait, const Rig& rig, const std::string& where) {
  const StreamInfo& signal = find_signal(rig, wait.signal, where);
  if (!wait.band) return convert(wait.threshold.limit, signal, where);
  // Also with no target, since the report needs the rate as a power.
  Measure target = wait.band->target.value_or(Measure{1, find_unit("W").value()});
  convert(target, signal, where);
  if (wait.band->target) wait.band->target = target;
}

void fit_reading(ReadingSpec& reading, const Rig& rig, const std::string& where) {
  const StreamInfo& signal = find_signal(rig, reading.signal, where);
  for (Measure* measure : {&reading.range.least, &reading.range.most, &reading.typical}) {
    try {
      *measure = {typed_value(rig, signal, *measure, [](const std::string&) { return std::nullopt; }),
                  find_unit(signal.unit).value()};
    } catch (const InputError& error) {
      refuse(where, fmt::format("{} for '{}'", error.what(), signal.name));
    }
  }
}

void fit_point(Rig& rig, const std::string& where) {
  if (find_signal(rig, "co2", where).kind != StreamKind::waveform || rig.calibration("co2") == nullptr) {
    refuse(where, "a test point needs 'co2' as a calibrated waveform");
  }
  for (auto& entry : rig.instruments) {
    for (auto& record : entry.instrument.calibrations) {
      if (record.stream == "co2" && !record.valid_for) record.valid_for = standard_calibration_life;
    }
  }
}

/// A point with no pressure would give no result.
void require_pressure_prompts(const Protocol& protocol, const Rig& rig) {
  std::set<std::string> asked;
  for (const auto& step : protocol.steps) {
    if (step.reading) asked.insert(step.reading->signal);
    for (const char* name : {ambient_pressure_stream, suit_pressure_stream}) {
      if (!step.point || !rig.typed.contains(name) || asked.contains(name)) continue;
      refuse(
          step.where,
          fmt::format("the rig's {} is typed in, so a step before this point must ask for it with 'reading'",
                      name));
    }
  }
}

void fit_tasks(const Protocol& protocol, Rig& rig) {
  rig.presents_tasks = protocol.any_task(&Task::is_presented);
  if (!protocol.any_task([](const Task& task) {
        return std::count(task.multitask.begin(), task.multitask.end(), TaskPart::tracking) > 0;
      }))
    return;
  if (const auto* taken = rig.stream(tracking_error_stream)) {
    if (taken->source == process::tasks) return;
    refuse(rig.file, "the multitask gives the stream 'tracking_error'; rename the rig's");
  }
  rig.streams.push_back({std::ssize(rig.streams) + 1, {tracking_error_stream, "%"}, process::tasks});
}

void fit_pain_monitor(Protocol& protocol, const Rig& rig) {
  const auto marked = std::find_if(protocol.steps.begin(), protocol.steps.end(),
                                   [](const Step& step) { return step.pain_part != PainPart::none; });
  if (marked != protocol.steps.end()) {
    if (marked->pain_part != PainPart::baseline)
      refuse(marked->where, "a step with 'pain_monitor: baseline' must come before this one");
    if (rig.stream(nn_stream) == nullptr)
      refuse(marked->where, "the pain monitor needs beat intervals, and the rig has no ECG and no strap");
  }
  if (rig.stream(pain_alert_stream) == nullptr) return;
  if (marked == protocol.steps.end())
    refuse(protocol.file,
           "a pain model needs the person's baseline; add 'pain_monitor: baseline' to a step at rest");
  protocol.rules.push_back(
      {.name = "rig-pain-alert",
       .where = marked->where,
       .signal = pain_alert_stream,
       .threshold = {true, false, {0.5, {}}},
       .stops = false,
       .advice =
           "The heart's rhythm has changed as it does in pain. The participant's screen asks about it."});
}

/// Whatever the schedule waits for could keep the gas on, and a rule that stops needs a value at all times.
void keep_advice_out(const Protocol& protocol) {
  const auto check = [](const std::string& signal, const std::string& where, const char* remedy) {
    if (is_advice(signal)) refuse(where, fmt::format("'{}' is only advice, so {}", signal, remedy));
  };
  for (const Rule& rule : protocol.rules) {
    if (!rule.stops) continue;
    for (const auto& signal : {rule.signal, rule.differs_from})
      check(signal, rule.where, "a rule on it needs 'action: alarm'");
  }
  for (const Step& step : protocol.steps) {
    auto awaited = step.baseline ? step.baseline->signals : std::vector<std::string>();
    if (step.wait) awaited.push_back(step.wait->signal);
    if (step.reading) awaited.push_back(step.reading->signal);
    for (const auto& signal : awaited) check(signal, step.where, "no step can wait for it");
  }
}

std::vector<RecordedStream> streams_named(const Rig& rig, const std::set<std::string>& names) {
  std::vector<RecordedStream> streams;
  for (const auto& stream : rig.streams) {
    if (names.contains(stream.info.name)) streams.push_back(stream);
  }
  return streams;
}

}  // namespace

Experiment fit(Protocol protocol, Rig rig) {
  fit_tasks(protocol, rig);
  keep_advice_out(protocol);
  for (auto& step : protocol.steps) {
    if (step.mix) fit_gas(step, rig);
    if (!rig.gas) step.mix.reset();
    if (step.wait) fit_wait(*step.wait, rig, step.where);
    if (step.reading) fit_reading(*step.reading, rig, step.where);
    if (step.records_point()) fit_point(rig, step.where);
    if (!step.baseline) continue;
    for (const auto& signal : step.baseline->signals) find_signal(rig, signal, step.where);
  }
  require_pressure_prompts(protocol, rig);
  for (const auto& rule : protocol.rules) {
    if (rule.name.starts_with("rig-"))
      refuse(rule.where, "names that start with 'rig-' are the rig's; choose another");
  }
  fit_pain_monitor(protocol, rig);
  if (rig.gas) {
    for (auto& rule : standing_rules(rig)) protocol.rules.push_back(std::move(rule));
  }
  for (auto& rule : protocol.rules) fit_rule(rule, rig);
  return {std::move(rig), std::move(protocol)};
}

Experiment read_experiment(Documents documents) { return fit(read_protocol(documents), read_rig(documents)); }

std::vector<RecordedStream> Experiment::rule_signals() const {
  std::set<std::string> names;
  for (const auto& rule : protocol.rules) names.insert({rule.signal, rule.differs_from});
  return streams_named(rig, names);
}

std::vector<RecordedStream> Experiment::schedule_signals() const {
  std::set<std::string> names;
  for (const auto& step : protocol.steps) {
    if (step.wait) names.insert(step.wait->signal);
    if (step.reading) names.insert(step.reading->signal);
    if (!rig.typed.empty()) names.insert(ambient_pressure_stream);
    if (step.baseline) names.insert(step.baseline->signals.begin(), step.baseline->signals.end());
  }
  return streams_named(rig, names);
}

void append_readings(const Message& block, std::vector<Reading>& readings) {
  const auto values = block.values();
  for (std::size_t i = 0; i < values.size(); ++i) {
    // An infinity is no measurement, and JSON could not carry it into the journal.
    readings.push_back(
        {std::string(block.subject()), block.time_of(i), std::isfinite(values[i]) ? values[i] : missing});
  }
}

}  // namespace capnolab
