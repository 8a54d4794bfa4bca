#include "agents/heart/beat_sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/heart/ecg.hpp"
#include "analysis/signal/describe.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

constexpr Seconds longest_series = 24h * 60;

std::vector<std::string> ecg_names() { return {"ecg", "ekg", "mlii"}; }

bool names_intervals(const FileChannel& channel) {
  const std::array names{"rr", "rri", "nn", "nni", "ibi", "rr_interval", "rr_intervals"};
  return std::count(names.begin(), names.end(), channel.name) > 0;
}

/// The size of a column's unit in ms, if it holds intervals.
std::optional<double> ms_per_unit(const FileChannel& channel, const Path& path, const ReadOptions& options,
                                  const std::vector<double>& values) {
  const auto unit = find_unit(unit_of(channel, path, options));
  if (unit && unit->dimension == Dimension::time) return 1000 * unit->in_base;
  if ((unit && !unit->name.empty()) || !names_intervals(channel)) return std::nullopt;
  return quantile_of(values, 0.5) < 10 ? 1000 : 1;
}

/// Times that are row numbers, or those of a device's packets, would misplace every beat.
void check_times(const std::vector<BeatInterval>& intervals, const Path& path) {
  if (intervals.back().end > longest_series)
    throw InputError(path.string() + " spans over 60 days; check its time column's unit");
  std::vector<double> errors;
  for (std::size_t i = 1; i < intervals.size(); ++i) {
    const double step = 1000 * (intervals[i].end - intervals[i - 1].end).count();
    const double error = std::min(std::abs(step - intervals[i].ms), std::abs(step - intervals[i - 1].ms));
    if (!std::isnan(error)) errors.push_back(error);
  }
  if (quantile_of(errors, 0.25) > 15)
    throw InputError(path.string() +
                     ": its rows are not an interval apart in time; if each is one beat, use --time-column "
                     "none and no --rate");
}

/// In ms. None if the file holds a waveform.
std::vector<BeatInterval> read_intervals(const Path& path, const ReadOptions& options) {
  const DataFile file = open_data_file(path, options);
  const auto named = std::find_if(file.channels.begin(), file.channels.end(), names_intervals);
  const FileChannel& channel =
      options.column.empty() && named != file.channels.end()
          ? *named
          : choose_channel(file, path, file.format == "RR list" ? "rr" : options.column, ecg_names());
  const FileSignal signal = channel.read();
  if (signal.rate >= EcgAnalysis::lowest_rate && !names_intervals(channel)) return {};

  std::vector<BeatInterval> intervals;
  std::vector<double> known;
  signal.play([&](Seconds start, std::span<const double> values) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      intervals.push_back(
          {start + Seconds(i == 0 ? 0 : static_cast<double>(i) / signal.rate.value), values[i]});
      if (!std::isnan(values[i])) known.push_back(values[i]);
    }
  });
  if (known.empty())
    throw InputError(fmt::format("{}: the column '{}' is empty", path.string(), channel.title));
  // The reader of a bare list has turned it into ms already.
  const auto scale = file.format == "RR list" ? 1 : ms_per_unit(channel, path, options, known);
  if (!scale)
    throw InputError(
        fmt::format("{}: '{}' is neither beat intervals nor an ECG of 100 Hz or more; name the column with "
                    "--column, or its unit with --unit",
                    path.string(), channel.title));
  if (const double usual = quantile_of(known, 0.5) * *scale; usual < 200 || usual > 3000)
    throw InputError(fmt::format("{}: its usual interval comes to {}, which is no heartbeat; check the unit",
                                 path.string(), with_unit(usual, "ms")));
  for (BeatInterval& interval : intervals) interval.ms *= *scale;
  check_times(intervals, path);
  return intervals;
}

}  // namespace

BeatSeries beats_of(const Trace& ecg) {
  EcgAnalysis analysis(ecg.rate);
  std::vector<BeatInterval> intervals;
  for (const auto& findings : {analysis.push(ecg.samples), analysis.finish()}) {
    for (const Beat& beat : findings.beats) {
      if (!std::isnan(beat.interval.count())) intervals.push_back({beat.time, 1000 * beat.interval.count()});
    }
  }
  return {screen_intervals(intervals), Seconds(static_cast<double>(ecg.samples.size()) / ecg.rate.value)};
}

Trace read_ecg(const Path& path, ReadOptions options) {
  options.any_unit = true;
  Trace trace = read_trace(path, options, ecg_names());
  if (trace.rate < EcgAnalysis::lowest_rate || trace.rate > Hertz{1e5}) {
    throw InputError(
        fmt::format("{}: the rate of '{}' comes to {}, and an ECG needs 100 Hz to 100 kHz; check the time "
                    "column's unit, or --rate",
                    path.string(), trace.column, with_unit(trace.rate.value, "Hz")));
  }
  return trace;
}

BeatSeries read_beats(const Path& path, const ReadOptions& options) {
  const auto intervals = read_intervals(path, options);
  if (intervals.empty()) return beats_of(read_ecg(path, options));
  return {screen_intervals(intervals), intervals.back().end};
}

std::vector<BeatInterval> recorded_intervals(Recording& recording) {
  std::vector<BeatInterval> intervals;
  for (const RecordedStream& stream : recording.streams()) {
    const auto unit = find_unit(stream.info.unit);
    if ((stream.info.name != rr_stream && stream.info.name != "ibi") || !unit ||
        unit->dimension != Dimension::time || stream.info.kind != StreamKind::readings || !intervals.empty())
      continue;
    recording.read(stream, [&](const SampleBlock& block) {
      intervals.push_back({block.time.time_since_epoch(), block.values[0] * (1000 * unit->in_base)});
    });
  }
  return intervals;
}

std::vector<PlannedEpoch> plan_epochs(const std::vector<Period>& periods, RunTime end) {
  const Duration length = from_seconds(epoch_length.count());
  std::vector<PlannedEpoch> epochs;
  const auto lay_out = [&](RunTime from, RunTime to, const Period* marked) {
    for (; to - from > epoch_slack; from += length) {
      PlannedEpoch& epoch = epochs.emplace_back(
          PlannedEpoch{from, std::min(from + length, to), to - from >= epoch_length - epoch_slack});
      if (marked != nullptr && marked->covers(epoch.start, epoch.end)) epoch.part = marked->pain_part;
      for (const Period& period : periods) {
        if (period.task.empty() && period.start <= from + 1s) epoch.step = period.step;
      }
    }
  };
  RunTime from;
  for (const Period& period : periods) {
    if (period.pain_part == PainPart::none) continue;
    lay_out(from, period.start, nullptr);
    lay_out(period.start, period.end, &period);
    from = period.end;
  }
  lay_out(from, end, nullptr);
  return epochs;
}

}  // namespace capnolab
