#include "core/store/periods.hpp"

#include <cmath>

#include "core/bus/agent_messages.hpp"

namespace capnolab {

bool Period::holds(RunTime time) const {
  const auto is_in = [&](const auto& pause) { return time >= pause.first && time < pause.second; };
  return time >= start && time < end && std::none_of(pauses.begin(), pauses.end(), is_in);
}

bool Period::covers(RunTime from, RunTime to) const {
  const auto breaks = [&](const auto& pause) {
    return TimeSpan{from, to}.overlaps({pause.first, pause.second});
  };
  return from >= start && to <= end && std::none_of(pauses.begin(), pauses.end(), breaks);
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
    const auto detail = [&details = event.details](const char* key) {
      return details.contains(key) ? details.at(key) : 0;
    };
    if (event.type == "score") {
      for (Period& period : periods) {
        if (period.task == event.text && std::abs(to_seconds(period.start) - detail("task_start_s")) < 1e-6)
          period.scores[event.name] = detail("value");
      }
    }
    if (source != process::orchestrator) continue;
    if (event.type == "step_started") {
      // An orchestrator that was lost did not end its step.
      for (const std::size_t index : open) periods[index].end = time;
      open = {periods.size()};
      periods.push_back({.step = event.name,
                         .co2 = {detail("co2_pct")},
                         .start = time,
                         .end = end,
                         .reference = detail("reference") == 1,
                         .pain_part = detail("pain_baseline") == 1   ? PainPart::baseline
                                      : detail("pain_stimulus") == 1 ? PainPart::stimulus
                                                                     : PainPart::none});
    } else if (event.type == "task_started" && open.size() == 1) {
      open.push_back(periods.size());
      periods.push_back({.step = periods[open[0]].step,
                         .task = event.name,
                         .co2 = periods[open[0]].co2,
                         .start = time,
                         .end = end,
                         .spoken = detail("spoken") == 1,
                         .reference = detail("reference") == 1,
                         .breath_count = detail("breath_count") == 1,
                         .n_back = static_cast<int>(detail("n_back"))});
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

std::vector<TimeSpan> unbroken_spans(const Period& period, const std::vector<Gap>& gaps) {
  auto breaks = period.pauses;
  for (const Gap& gap : gaps) {
    if (gap.stream == "mask_audio") breaks.emplace_back(gap.start, gap.end);
  }
  breaks.emplace_back(period.end, RunTime::max());
  std::sort(breaks.begin(), breaks.end());
  std::vector<TimeSpan> spans;
  RunTime from = period.start;
  for (const auto& [stopped, resumed] : breaks) {
    if (from < stopped) spans.push_back({from, stopped});
    from = std::max(from, resumed);
  }
  return spans;
}

bool is_spoken_in(const std::vector<Period>& periods, TimeSpan span) {
  return std::any_of(periods.begin(), periods.end(), [&](const Period& period) {
    return period.spoken && span.overlaps({period.start, period.end});
  });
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
