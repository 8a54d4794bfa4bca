#include "core/store/periods.hpp"

#include <cmath>

#include "core/bus/agent_messages.hpp"

namespace capnolab {

bool Period::holds(RunTime time) const {
  const auto covers = [&](const auto& pause) { return time >= pause.first && time < pause.second; };
  return time >= start && time < end && std::none_of(pauses.begin(), pauses.end(), covers);
}

Duration Period::length() const {
  Duration total = end - start;
  for (const auto& [from, to] : pauses) total -= std::min(to, end) - from;
  return total;
}

std::vector<Period> periods_of(const std::vector<RecordedEvent>& events, RunTime end) {
  std::vector<Period> periods;
  std::vector<std::size_t> open;  // the step, then any task
  for (const auto& [id, time, utc, source, event, hash] : events) {
    if (source != process::orchestrator) continue;
    if (event.type == "step_started") {
      const auto co2 = event.details.find("co2_pct");
      open = {periods.size()};
      periods.push_back({event.name, "", {co2 == event.details.end() ? 0 : co2->second}, time, end});
    } else if (event.type == "task_started" && open.size() == 1) {
      open.push_back(periods.size());
      periods.push_back({periods[open[0]].step, event.name, periods[open[0]].co2, time, end});
    } else if ((event.type == "task_ended" && open.size() == 2) ||
               (event.type == "step_ended" && !open.empty())) {
      periods[open.back()].end = time;
      periods[open.back()].whole = event.text.empty();
      open.pop_back();
    }
    for (const std::size_t index : open) {
      auto& pauses = periods[index].pauses;
      if (event.type == "paused") pauses.emplace_back(time, RunTime::max());
      if (event.type == "resumed" && !pauses.empty()) pauses.back().second = time;
    }
  }
  return periods;
}

std::vector<double> period_means(Recording& recording, const RecordedStream& stream,
                                 const std::vector<Period>& periods) {
  const StreamInfo& info = stream.info;
  std::vector<double> sums(periods.size());
  std::vector<double> counts(periods.size());
  std::vector<double> known_s(periods.size());
  std::optional<RunTime> last;
  recording.read(stream, [&](const SampleBlock& block) {
    for (std::size_t frame = 0; frame < block.values.size() / info.channels; ++frame) {
      const double value = block.values[frame * info.channels];
      const RunTime time = block.time_of(frame);
      const double stands_s = info.rate.value > 0
                                  ? 1 / info.rate.value
                                  : std::min(10.0, to_seconds(time - last.value_or(time - 10s)));
      last = time;
      for (std::size_t i = 0; i < periods.size(); ++i) {
        if (std::isnan(value) || !periods[i].holds(time)) continue;
        sums[i] += value;
        ++counts[i];
        known_s[i] += stands_s;
      }
    }
  });
  for (std::size_t i = 0; i < periods.size(); ++i) {
    sums[i] =
        counts[i] > 0 && 2 * known_s[i] >= to_seconds(periods[i].length()) ? sums[i] / counts[i] : missing;
  }
  return sums;
}

std::map<std::string, double> baselines_of(const std::vector<RecordedEvent>& events) {
  std::map<std::string, double> baselines;
  for (const auto& [id, time, utc, source, event, hash] : events) {
    if (event.type == "baseline" && event.details.contains("value"))
      baselines[event.name] = event.details.at("value");
  }
  return baselines;
}

}  // namespace capnolab
