#include "agents/heart/beat_sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/heart/ecg.hpp"
#include "analysis/signal/describe.hpp"
#include "core/error.hpp"
#include "drivers/files/beat_columns.hpp"

namespace capnolab {
namespace {

constexpr Seconds longest_series = 24h * 60;

/// The size of a column's unit in ms, if it holds intervals.
std::optional<double> ms_per_unit(const FileChannel& channel, const Path& path, const ReadOptions& options,
                                  const std::vector<double>& values) {
  const auto unit = find_unit(unit_of(channel, path, options));
  if (unit && unit->dimension == Dimension::time) return 1000 * unit->in_base;
  if ((unit && !unit->name.empty()) || !names_beat_intervals(channel)) return std::nullopt;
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

/// In ms.
std::vector<BeatInterval> read_intervals(const FileChannel& channel, bool bare_list, const Path& path,
                                         const ReadOptions& options) {
  const FileSignal signal = channel.read();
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
  const auto scale = bare_list ? 1 : ms_per_unit(channel, path, options, known);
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

Trace ecg_in(const FileChannel& channel, const Path& path, ReadOptions options) {
  options.any_unit = true;
  Trace trace = trace_of(channel, path, options);
  if (trace.rate < EcgAnalysis::lowest_rate || trace.rate > Hertz{1e5}) {
    throw InputError(
        fmt::format("{}: the rate of '{}' comes to {}, and an ECG needs 100 Hz to 100 kHz; check the time "
                    "column's unit, or --rate",
                    path.string(), trace.column, with_unit(trace.rate.value, "Hz")));
  }
  return trace;
}

}  // namespace

BeatSeries beats_of(const Trace& ecg) {
  return {screen_intervals(analyze_whole_ecg(ecg.samples, ecg.rate).intervals()),
          Seconds(static_cast<double>(ecg.samples.size()) / ecg.rate.value)};
}

Trace read_ecg(const Path& path, const ReadOptions& options) {
  const DataFile file = open_data_file(path, options);
  return ecg_in(choose_channel(file, path, options.column, ecg_names()), path, options);
}

BeatSeries read_beats(const Path& path, const ReadOptions& options) {
  const DataFile file = open_data_file(path, options);
  const bool bare_list = file.format == "RR list";
  const auto named = std::ranges::find_if(file.channels, names_beat_intervals);
  FileChannel channel = options.column.empty() && named != file.channels.end()
                            ? *named
                            : choose_channel(file, path, bare_list ? "rr" : options.column, ecg_names());
  // Only its rate shows what it holds, and a long column is slow to read twice.
  channel.read = [signal = channel.read()] { return signal; };
  if (channel.read().rate >= EcgAnalysis::lowest_rate && !names_beat_intervals(channel))
    return beats_of(ecg_in(channel, path, options));
  const auto intervals = read_intervals(channel, bare_list, path, options);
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

}  // namespace capnolab
