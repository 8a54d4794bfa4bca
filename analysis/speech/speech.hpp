#pragma once

#include <string>

#include "analysis/speech/contour.hpp"
#include "analysis/speech/segments.hpp"

namespace capnolab {

struct SoundSegment {
  SoundKind kind = SoundKind::silence;
  FrameRange frames;
};

/// The descriptors of one stretch of sound, and features of any part of it.
class SpeechAnalysis {
 public:
  /// `samples` run from -1 to 1, and none is missing.
  SpeechAnalysis(std::span<const float> samples, Hertz rate);

  /// The 4,368 after the INTERSPEECH 2011 Speaker State set, then the timing of phrases, pauses and breaths.
  static std::vector<std::string> feature_names();
  std::vector<double> features(FrameRange range) const;

  FrameRange whole() const { return {0, pitch_.size()}; }
  /// As measured, before smoothing. Those of the voice are missing where there is none.
  const std::vector<Contour>& contours() const { return contours_; }
  /// They follow on from each other.
  std::vector<SoundSegment> segments() const;

 private:
  std::vector<PitchFrame> pitch_;
  std::vector<Contour> contours_;
  std::vector<SoundKind> kinds_;
};

}  // namespace capnolab
