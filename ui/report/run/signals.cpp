// The sections of a run's report that show its signals.

#include <fmt/core.h>

#include <cmath>

#include "orchestrator/client/wording.hpp"
#include "ui/report/figure.hpp"
#include "ui/report/run/sections.hpp"

namespace capnolab {
namespace {

constexpr std::size_t measures_in_a_table = 6;

std::string heading_of(const StreamInfo& info) {
  return title_of(info.name) + (info.unit.empty() ? "" : ", " + info.unit);
}

/// The body's signals in the order of their interest, then the gas, then waveforms.
std::vector<RecordedStream> shown_streams(const ReportedRun& run) {
  static const std::vector<std::string> leading{
      "tcpco2", "etco2",       "delivered_co2", "heart_rate",
      "spo2",   "breath_rate", "tidal_volume",  "minute_ventilation"};
  auto streams = run.recording.streams();
  std::erase_if(streams, [](const RecordedStream& stream) {
    const std::string& name = stream.info.name;
    return stream.samples == 0 || stream.info.kind == StreamKind::audio || !stream.info.labels.empty() ||
           name.starts_with("commanded_") || name == gas_stream::recovery_switch;
  });
  const auto rank = [](const RecordedStream& stream) {
    return std::pair(stream.info.kind,
                     std::find(leading.begin(), leading.end(), stream.info.name) - leading.begin());
  };
  std::stable_sort(streams.begin(), streams.end(),
                   [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  return streams;
}

Html trend(const ReportedRun& run, const RecordedStream& stream, int channel, bool captioned,
           const std::vector<Gap>& gaps, const Progress& progress) {
  const StreamInfo& info = stream.info;
  Figure figure(heading_of(info) + (info.channels > 1 ? fmt::format(", channel {}", channel + 1) : ""), 0,
                to_seconds(run.end), true, 108);
  for (const Period& period : run.periods) {
    if (!period.task.empty() || period.co2.value <= 0) continue;
    RunTime from = period.start;
    for (const auto& [paused, resumed] : period.pauses) {
      figure.shade(to_seconds(std::exchange(from, std::min(resumed, period.end))), to_seconds(paused),
                   Figure::Shade::exposure);
    }
    figure.shade(to_seconds(from), to_seconds(period.end), Figure::Shade::exposure);
    if (captioned)
      figure.caption(to_seconds(period.start), to_seconds(period.end), with_unit(period.co2.value, "%"));
  }
  const auto baselines = baselines_of(run.events);
  for (const Rule& rule : run.rules) {
    if (rule.signal != info.name || !rule.differs_from.empty() ||
        (rule.from_baseline && !baselines.contains(info.name)))
      continue;
    figure.limit(rule.threshold.limit.value + (rule.from_baseline ? baselines.at(info.name) : 0));
  }
  for (const auto& entry : run.events) {
    if (entry.event.type == "stop") figure.moment(to_seconds(entry.time));
  }
  auto gap = gaps.begin();
  RunTime last;
  run.recording.read(stream, [&](const SampleBlock& block) {
    for (; gap != gaps.end() && gap->end <= block.time; ++gap) {
      if (gap->stream == info.name) figure.add(0, missing);
    }
    if (info.rate.value <= 0 && block.time - std::exchange(last, block.time) > 30s) figure.add(0, missing);
    for (std::size_t i = 0; i < block.values.size() / info.channels; ++i)
      figure.add(to_seconds(block.time_of(i)), block.values[i * info.channels + channel]);
    progress(to_seconds(block.time) / (to_seconds(run.end) + 1e-9));
  });
  return figure.svg();
}

}  // namespace

Html trend_section(const ReportedRun& run, const Progress& progress) {
  const auto streams = shown_streams(run);
  auto gaps = run.recording.gaps();
  std::sort(gaps.begin(), gaps.end(), [](const Gap& a, const Gap& b) { return a.end < b.end; });
  Html html = element("h2", "Trends") + element("p",
                                                run.periods.empty()
                                                    ? "A break in a line is a gap."
                                                    : "Shaded: CO2 was given. Dashed: a limit. Upright red "
                                                      "line: the stop. A break in a line is a gap.",
                                                "aside");
  for (std::size_t i = 0; i < streams.size(); ++i) {
    for (int channel = 0; channel < streams[i].info.channels; ++channel)
      html += trend(run, streams[i], channel, i == 0, gaps, part_of(progress, i, streams.size()));
  }
  return html;
}

Html condition_section(const ReportedRun& run) {
  std::vector<Period> periods = run.periods;
  std::erase_if(periods, [](const Period& period) { return period.length() < 1s; });
  if (run.periods.empty()) periods.push_back({.step = "whole recording", .end = run.end, .whole = true});
  auto streams = shown_streams(run);
  std::erase_if(streams, [](const RecordedStream& stream) {
    return stream.info.kind != StreamKind::readings && !stream.info.name.starts_with("pupil");
  });
  if (streams.empty() || periods.empty()) return {};

  Html html =
      element("h2", "Means by condition and task") +
      element("p",
              "Pauses are left out. A dash means that good values fill under half of the time. * Cut short.",
              "aside");
  for (std::size_t first = 0; first < streams.size(); first += measures_in_a_table) {
    std::vector<Html> headings{"Step or task", "From", "For"};
    std::vector<std::vector<Html>> rows;
    for (const Period& period : periods) {
      const std::string mark = period.whole ? "" : " *";
      rows.push_back({period.task.empty() ? element("b", period.step + mark)
                                          : element("span", period.task + mark, "under"),
                      format_duration(period.start.time_since_epoch()), format_duration(period.length())});
    }
    for (std::size_t i = first; i < std::min(streams.size(), first + measures_in_a_table); ++i) {
      headings.emplace_back(heading_of(streams[i].info));
      const auto means = period_means(run.recording, streams[i], periods);
      for (std::size_t row = 0; row < rows.size(); ++row)
        rows[row].emplace_back(decimal(means[row], decimals_for(means)));
    }
    html += table(headings, rows, 1);
  }
  return html;
}

}  // namespace capnolab
