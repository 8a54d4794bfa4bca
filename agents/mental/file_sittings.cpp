#include <fmt/core.h>

#include "agents/heart/beat_sources.hpp"
#include "agents/mental/sittings.hpp"
#include "analysis/eeg/electrodes.hpp"
#include "analysis/heart/ecg.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

bool is_heart(const FileChannel& channel) {
  const std::string words = "_" + channel.name + "_";
  return words.find("_ecg") != std::string::npos || words.find("_ekg") != std::string::npos;
}

bool is_voltage(const FileChannel& channel) {
  return find_unit(channel.unit).value_or(Unit{}).dimension == Dimension::voltage;
}

/// Our own exports also have a state for each electrode, under its name.
bool is_on_head(const FileChannel& channel) {
  return !channel_in_title(channel.title).empty() && !channel.name.starts_with("electrode_state");
}

Trace in_microvolts(const FileChannel& channel, const Path& path, const ReadOptions& options) {
  Trace trace = trace_of(channel, path, options);
  if (trace.unit.dimension != Dimension::voltage)
    throw InputError(
        fmt::format("{}: '{}' must be {}", path.string(), channel.title, describe(Dimension::voltage)));
  if (trace.rate < Hertz{32} || trace.rate > Hertz{20000})
    throw InputError(
        fmt::format("{}: the rate of '{}' comes to {}, which is not that of EEG; check the time "
                    "column's unit, or --rate",
                    path.string(), channel.title, with_unit(trace.rate.value, "Hz")));
  for (double& sample : trace.samples) sample *= trace.unit.in_base * 1e6;
  trace.unit = find_unit("uV").value();
  return trace;
}

void tell_of_left_out(const DataFile& data, const std::vector<Trace>& taken, const ReadOptions& options) {
  std::vector<std::string> titles;
  for (const FileChannel& channel : data.channels) {
    if (is_voltage(channel) && !is_heart(channel) && !is_on_head(channel) &&
        std::ranges::count(taken, channel.title, &Trace::column) == 0)
      titles.push_back(channel.title);
  }
  if (!titles.empty())
    options.caution("left out, as no electrode of the 10-10 system: " + join(titles, ", "));
}

void add_heart(const FileChannel& channel, const Path& path, ReadOptions options, EegSitting& sitting) {
  options.any_unit = true;
  options.unit.reset();
  const Trace ecg = trace_of(channel, path, options);
  const Seconds period(1 / ecg.rate.value);
  for (std::size_t i = 0; i < ecg.samples.size(); ++i)
    sitting.nuisances["ECG"].add(period * static_cast<double>(i), ecg.samples[i]);
  if (ecg.rate < EcgAnalysis::lowest_rate) return;
  for (const BeatInterval& interval : beats_of(ecg).intervals)
    sitting.heart.add_interval(interval.end, interval.kind == IntervalKind::normal ? interval.ms : missing);
  sitting.heart.add_ecg({}, period, ecg.samples, millivolts_in(ecg.unit.name));
}

void add_motion(const FileChannel& channel, const Path& path, EegSitting& sitting) {
  const Trace trace = trace_of(channel, path, {.any_unit = true});
  for (std::size_t i = 0; i < trace.samples.size(); ++i)
    sitting.nuisances[channel.title].add(Seconds(static_cast<double>(i) / trace.rate.value),
                                         trace.samples[i]);
}

void play_traces(const EegLayout& layout, const std::vector<Trace>& traces, const TakeSegment& take) {
  EegSegmenter segmenter(layout);
  const Seconds period(1 / layout.rate.value);
  std::vector<double> frame(traces.size());
  for (std::size_t i = 0; i < traces.front().samples.size(); ++i) {
    std::ranges::transform(traces, frame.begin(), [&](const Trace& trace) {
      return i < trace.samples.size() ? trace.samples[i] : missing;
    });
    segmenter.push({period * static_cast<double>(i), period, frame}, take);
  }
}

}  // namespace

double millivolts_in(std::string_view unit) {
  const Unit known = find_unit(unit).value_or(Unit{});
  return known.dimension == Dimension::voltage ? 1000 * known.in_base : 1;
}

std::vector<Trace> read_eeg_traces(const Path& file, const ReadOptions& options) {
  const DataFile data = open_data_file(file, options);
  if (!options.column.empty())
    return {in_microvolts(choose_channel(data, file, options.column, {}), file, options)};
  const auto is_electrode = [](const FileChannel& channel) {
    return is_on_head(channel) && !is_eye_channel(channel_in_title(channel.title));
  };
  const bool named = std::ranges::any_of(data.channels, is_electrode);
  const bool has_units =
      std::ranges::any_of(data.channels, [](const FileChannel& each) { return !each.unit.empty(); });
  std::vector<Trace> traces;
  for (const FileChannel& channel : data.channels) {
    const bool voltage = !has_units || is_voltage(channel);
    if (named ? is_electrode(channel) : voltage && !is_heart(channel) && !is_on_head(channel))
      traces.push_back(in_microvolts(channel, file, options));
  }
  if (traces.empty())
    throw InputError(file.string() + " has no channel that looks like EEG; name one with --column");
  tell_of_left_out(data, traces, options);
  return traces;
}

EegSitting read_eeg_file(const Path& file, const ReadOptions& options, std::optional<Hertz> mains) {
  const DataFile data = open_data_file(file, options);
  EegSitting sitting{.origin = {file}, .layout = {.mains = mains}};
  const auto traces = std::make_shared<std::vector<Trace>>();
  for (const FileChannel& channel : data.channels) {
    if (is_heart(channel) && !sitting.nuisances.contains("ECG")) add_heart(channel, file, options, sitting);
    if (channel.name.starts_with("motion") || channel.name.starts_with("acc"))
      add_motion(channel, file, sitting);
    if (!is_on_head(channel)) continue;
    sitting.layout.channels.push_back(channel_in_title(channel.title));
    sitting.layout.rate = traces->emplace_back(in_microvolts(channel, file, options)).rate;
    if (sitting.layout.rate != traces->front().rate)
      throw InputError(
          fmt::format("{}: '{}' has another rate than the channel before it", file.string(), channel.title));
  }
  if (traces->empty())
    throw InputError(file.string() +
                     " has no channel named after an electrode of the 10-10 system, such as Fz");
  if (const auto why = objection_to(sitting.layout); !why.empty())
    throw InputError(fmt::format("the EEG of {} {}", file.string(), why));
  tell_of_left_out(data, *traces, options);
  const Seconds length(static_cast<double>(traces->front().samples.size()) / sitting.layout.rate.value);
  sitting.periods = {{Workload::rest, {.end = RunTime(from_seconds(length.count()))}}};
  sitting.play = [traces, layout = sitting.layout](const TakeSegment& take) {
    play_traces(layout, *traces, take);
  };
  return sitting;
}

}  // namespace capnolab
