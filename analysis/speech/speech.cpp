#include "analysis/speech/speech.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/speech/functionals.hpp"
#include "analysis/speech/spectral.hpp"
#include "analysis/speech/voice.hpp"

namespace capnolab {
namespace {

/// The mean of three frames, and its regression over five. Neither reaches across a missing frame.
void smooth(std::span<const float> raw, std::vector<float>& level, std::vector<float>& delta) {
  level.clear();
  delta.clear();
  for (const FrameRange run :
       runs_where({0, raw.size()}, [&](std::size_t frame) { return !std::isnan(raw[frame]); })) {
    const auto count = static_cast<long>(run.size());
    const auto at = [&](const float* values, long i) { return values[std::clamp(i, 0L, count - 1)]; };
    const float* given = &raw[run.first];
    for (long i = 0; i < count; ++i) level.push_back((at(given, i - 1) + given[i] + at(given, i + 1)) / 3);
    const float* mean = &level[level.size() - run.size()];
    for (long i = 0; i < count; ++i)
      delta.push_back((at(mean, i + 1) - at(mean, i - 1) + 2 * (at(mean, i + 2) - at(mean, i - 2))) / 10);
  }
}

}  // namespace

SpeechAnalysis::SpeechAnalysis(std::span<const float> samples, Hertz rate) {
  const std::vector<float> sound = to_sound_rate(samples, rate);
  pitch_ = track_pitch(sound);
  contours_ = spectral_contours(sound);
  for (auto& contour : voice_contours(sound, pitch_)) contours_.push_back(std::move(contour));
  kinds_ = classify_frames(contours_.front().values, pitch_);
}

std::vector<std::string> SpeechAnalysis::feature_names() {
  std::vector<std::string> names;
  const SpeechAnalysis empty({}, sound_rate);
  for (const Contour& contour : empty.contours()) {
    for (const char* form : {".", "_delta."}) {
      for (const char* functional : functional_names) names.push_back(contour.name + form + functional);
    }
  }
  names.insert(names.end(), {"voiced_share", "duration_s"});
  names.insert(names.end(), timing_names.begin(), timing_names.end());
  return names;
}

std::vector<double> SpeechAnalysis::features(FrameRange range) const {
  const auto voiced = runs_where(range, [&](std::size_t frame) { return pitch_[frame].hertz > 0; });
  const auto lengths = describe_lengths(voiced);
  std::vector<double> values;
  std::vector<float> level;
  std::vector<float> delta;
  for (const Contour& contour : contours_) {
    smooth(std::span(contour.values).subspan(range.first, range.size()), level, delta);
    append_functionals(level, values);
    // The runs of the pitch are those of the voice itself.
    if (contour.name == "pitch_hz") std::copy_backward(lengths.begin(), lengths.end(), values.end());
    append_functionals(delta, values);
  }
  const double duration = range.length().count();
  values.insert(values.end(),
                {voiced.empty() ? 0 : lengths[0] * static_cast<double>(voiced.size()) / duration, duration});
  for (const double value : measure_timing(kinds_, pitch_, range)) values.push_back(value);
  std::replace_if(
      values.begin(), values.end(), [](double value) { return std::isinf(value); }, missing);
  return values;
}

std::vector<SoundSegment> SpeechAnalysis::segments() const {
  std::vector<SoundSegment> found;
  for (std::size_t frame = 0; frame < kinds_.size(); ++frame) {
    if (found.empty() || found.back().kind != kinds_[frame]) found.push_back({kinds_[frame], {frame, frame}});
    ++found.back().frames.end;
  }
  return found;
}

}  // namespace capnolab
