#include "analysis/speech/speech.hpp"

#include <algorithm>
#include <cmath>

#include "agents/models/window_kind.hpp"

namespace capnolab {
namespace {

constexpr Seconds shortest_segment{0.3};

/// Equal parts of about a minute, which is about once through a passage.
std::vector<TimeSpan> minutes_of(TimeSpan reading) {
  // Rounded a little upwards, so that a reading of 90 s is cut the same way however its ends were stamped.
  const long count = std::max(1L, std::lround(to_seconds(reading.length()) / 60 + 0.1));
  std::vector<TimeSpan> spans;
  for (long i = 0; i < count; ++i)
    spans.push_back(
        {reading.from + reading.length() * i / count, reading.from + reading.length() * (i + 1) / count});
  return spans;
}

/// With no kind of segment named, the whole clip.
ClipWindows measure_speech(std::span<const float> samples, Hertz rate, std::optional<SoundKind> kind) {
  if (clipped_share(samples) > Percent{1}) return {{}, "clipping"};
  const SpeechAnalysis analysis(samples, rate);
  const auto segments = analysis.segments();
  if (std::none_of(segments.begin(), segments.end(),
                   [](const SoundSegment& each) { return each.kind == SoundKind::speech; }))
    return {{}, "no speech"};
  if (!kind) return {{{{}, analysis.features(analysis.whole())}}};
  ClipWindows result;
  for (const auto& [found, frames] : segments) {
    if (found == *kind && frames.length() >= shortest_segment)
      result.windows.push_back({FrameRange{0, frames.first}.length(), analysis.features(frames)});
  }
  if (result.windows.empty()) result.refusal = "no segment is long enough";
  return result;
}

WindowKind speech_kind(const char* name, decltype(WindowKind::measure) measure) {
  const std::vector schemes{Scheme::unseen, Scheme::among_others, Scheme::alone};
  return {name,
          true,
          sound_rate,
          {{Method::regressor, schemes}, {Method::classifier, schemes}},
          minutes_of,
          measure,
          distance_of_each,
          [](bool /*divergence*/) { return SpeechAnalysis::feature_names(); }};
}

}  // namespace

extern const WindowKind passage_windows = speech_kind(
    "speech",
    [](std::span<const float> samples, Hertz rate) { return measure_speech(samples, rate, std::nullopt); });
extern const WindowKind phrase_windows =
    speech_kind("speech-phrases", [](std::span<const float> samples, Hertz rate) {
      return measure_speech(samples, rate, SoundKind::speech);
    });
extern const WindowKind pause_breath_windows =
    speech_kind("speech-breaths", [](std::span<const float> samples, Hertz rate) {
      return measure_speech(samples, rate, SoundKind::breath);
    });

}  // namespace capnolab
