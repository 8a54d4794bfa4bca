#include "orchestrator/safety/replay.hpp"

#include <fmt/core.h>

#include <deque>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "orchestrator/safety/monitor.hpp"

namespace capnolab {
namespace {

/// `adjust` may change each step's inputs, and returns false to end the replay before that step.
std::vector<Decision> run_journal(Recording& recording, const Experiment& experiment,
                                  const std::function<bool(MonitorInputs&, const Monitor&)>& adjust) {
  std::vector<Decision> decisions;
  std::map<std::uint32_t, Monitor> monitors;
  bool going = true;
  recording.read_journal([&](std::uint32_t epoch, std::string_view page) {
    Monitor& monitor = monitors.try_emplace(epoch, experiment, epoch > 1).first->second;
    for (const auto line : split(page, '\n')) {
      if (line.empty() || !going) continue;
      auto inputs = from_json<MonitorInputs>(line);
      going = adjust(inputs, monitor);
      if (!going) return;
      for (auto& event : monitor.step(inputs).events) decisions.push_back({inputs.now, std::move(event)});
    }
  });
  return decisions;
}

/// The journal holds only what the run's own rules read. Other signals come from the recorded streams.
std::deque<Reading> unjournalled_readings(Recording& recording, const Experiment& real,
                                          const Experiment& supposed) {
  std::vector<Reading> readings;
  const auto among = [](const std::vector<RecordedStream>& streams, const RecordedStream& stream) {
    return std::any_of(streams.begin(), streams.end(),
                       [&](const auto& other) { return other.info.name == stream.info.name; });
  };
  for (const auto& stream : recording.streams()) {
    if (among(real.rule_signals(), stream) || !among(supposed.rule_signals(), stream)) continue;
    recording.read(stream, [&](const SampleBlock& block) {
      for (std::size_t i = 0; i < block.values.size(); ++i)
        readings.push_back({stream.info.name, block.time_of(i), block.values[i]});
    });
  }
  std::stable_sort(readings.begin(), readings.end(),
                   [](const Reading& a, const Reading& b) { return a.time < b.time; });
  return {readings.begin(), readings.end()};
}

}  // namespace

std::vector<Decision> recorded_decisions(Recording& recording) {
  std::vector<Decision> decisions;
  for (auto& entry : recording.events()) {
    // Its priority is the kernel's decision.
    if (entry.source == process::safety && entry.event.type != "process_priority")
      decisions.push_back({entry.time, std::move(entry.event)});
  }
  return decisions;
}

std::vector<Decision> replay_decisions(Recording& recording) {
  return run_journal(recording, read_experiment(recording.documents()),
                     [](MonitorInputs&, const Monitor&) { return true; });
}

std::vector<Decision> replay_decisions(Recording& recording, const std::vector<Rule>& other_rules) {
  Documents documents = recording.documents();
  Protocol protocol = read_protocol(documents);
  protocol.rules = other_rules;
  for (const auto& rule : other_rules) {
    if (rule.from_baseline && !protocol.baseline_step(rule.signal)) {
      throw InputError(
          fmt::format("{}: the recorded protocol took no baseline of {}", rule.where, rule.signal));
    }
  }
  const Experiment supposed = fit(protocol, read_rig(documents));
  auto extra = unjournalled_readings(recording, read_experiment(documents), supposed);
  RunTime real_stop = RunTime::max();
  for (const auto& decision : recorded_decisions(recording)) {
    if (decision.event.type == "stop") real_stop = std::min(real_stop, decision.time);
  }
  return run_journal(recording, supposed, [&](MonitorInputs& inputs, const Monitor& monitor) {
    for (; !extra.empty() && extra.front().time <= inputs.now; extra.pop_front())
      inputs.readings.push_back(extra.front());
    return !monitor.ending() && inputs.now <= real_stop;
  });
}

std::optional<std::size_t> first_difference(const std::vector<Decision>& a, const std::vector<Decision>& b) {
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
    if (i >= a.size() || i >= b.size() || to_json(a[i]) != to_json(b[i])) return i;
  }
  return std::nullopt;
}

}  // namespace capnolab
