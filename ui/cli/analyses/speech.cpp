#include "analysis/speech/speech.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/json.hpp"
#include "ui/cli/analyses/analysis.hpp"

namespace capnolab {
namespace {

using NamedFeatures = std::map<std::string, double>;

struct SegmentRow {
  SoundKind kind = SoundKind::silence;
  Seconds start{};
  Seconds end{};
  std::optional<NamedFeatures> features;

  static void fields(auto& self, auto&& field) {
    field("kind", self.kind);
    field("start_s", self.start);
    field("end_s", self.end);
    field("features", self.features);
  }
};

struct SpeechResult {
  Hertz rate;
  Seconds duration{};
  Percent clipped;
  NamedFeatures features;
  std::vector<SegmentRow> segments;
  std::optional<std::map<std::string, std::vector<double>>> frames;

  static void fields(auto& self, auto&& field) {
    field("rate_hz", self.rate);
    field("duration_s", self.duration);
    field("clipped_pct", self.clipped);
    field("features", self.features);
    field("segments", self.segments);
    field("frames", self.frames);
  }
};

std::vector<float> checked_sound(const Trace& trace, const AnalysisOrder& order) {
  const auto refusal = [&](const std::string& why) { return InputError(order.file.string() + ": " + why); };
  if (trace.rate.value < 1000)
    throw refusal(fmt::format("its sample rate, {}, is too low for sound; check --rate",
                              with_unit(trace.rate.value, "Hz")));
  if (static_cast<double>(trace.samples.size()) < 0.1 * trace.rate.value)
    throw refusal("too little data: it is shorter than 0.1 s");
  double peak = 0;
  for (std::size_t i = 0; i < trace.samples.size(); ++i) {
    if (std::isnan(trace.samples[i]))
      throw refusal(fmt::format("it has a gap at {:.2f} s; analyse the two sides apart",
                                static_cast<double>(i) / trace.rate.value));
    peak = std::max(peak, std::abs(trace.samples[i]));
  }
  if (peak > 2)
    throw refusal(fmt::format(
        "its samples reach {:g}, and sound runs from -1 to 1; scale it, or save it as WAV", peak));
  return {trace.samples.begin(), trace.samples.end()};
}

std::string summary_of(const SpeechResult& result) {
  std::string text = " start_s    end_s  kind\n";
  for (const auto& segment : result.segments)
    text += fmt::format("{:>8.2f} {:>8.2f}  {}\n", segment.start.count(), segment.end.count(),
                        name_of(segment.kind));
  text += '\n';
  for (const char* name :
       {"duration_s", "speech_s", "pause_count", "pause_mean_s", "breaths_per_min", "pitch_hz.quartile_2",
        "pitch_hz.range_q1_q3", "jitter.mean", "shimmer.mean", "rms_energy.mean"}) {
    const double value = result.features.at(name);
    text += fmt::format("{:<22} {}\n", name, std::isnan(value) ? "--" : fmt::format("{:.4g}", value));
  }
  return text + fmt::format("Add --json for all {} features.\n", result.features.size());
}

}  // namespace

std::string analyze_speech(const AnalysisOrder& order) {
  ReadOptions options = order.options;
  if (!options.unit) options.unit = "";
  const Trace trace = read_trace(order.file, options, {"sound", "audio", "mask_audio"});
  const std::vector<float> sound = checked_sound(trace, order);
  const SpeechAnalysis analysis(sound, trace.rate);
  const auto names = SpeechAnalysis::feature_names();
  const auto features_of = [&](FrameRange range) {
    NamedFeatures named;
    for (const double value : analysis.features(range)) named.emplace(names[named.size()], value);
    return named;
  };
  SpeechResult result{trace.rate, Seconds(static_cast<double>(sound.size()) / trace.rate.value),
                      clipped_share(sound), features_of(analysis.whole())};
  if (result.clipped.value > 1)
    options.caution(fmt::format("{:.0f} % of its samples are clipped, which distorts every feature",
                                result.clipped.value));
  const auto seconds = [](std::size_t frame) {
    return Seconds(static_cast<double>(frame * frame_step) / sound_rate.value);
  };
  for (const auto& [kind, frames] : analysis.segments()) {
    result.segments.push_back({kind, seconds(frames.first), seconds(frames.end)});
    if (order.per_segment && kind != SoundKind::silence)
      result.segments.back().features = features_of(frames);
  }
  if (order.per_frame) {
    auto& frames = result.frames.emplace();
    for (std::size_t frame = 0; frame < analysis.whole().end; ++frame)
      frames["time_s"].push_back(seconds(frame + 1).count());
    for (const auto& [name, values] : analysis.contours()) frames[name].assign(values.begin(), values.end());
  }
  return order.json ? to_json(result, 2) + "\n" : summary_of(result);
}

}  // namespace capnolab
