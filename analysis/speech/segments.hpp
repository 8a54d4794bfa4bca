#pragma once

#include <array>
#include <span>
#include <vector>

#include "analysis/speech/pitch.hpp"

namespace capnolab {

enum class SoundKind { silence, breath, speech };
constexpr auto enum_names(SoundKind) { return std::array{"silence", "breath", "speech"}; }

/// What each frame is part of. Speech is voice with the consonants round it; breath is any other lasting
/// sound.
std::vector<SoundKind> classify_frames(std::span<const float> rms_energy,
                                       const std::vector<PitchFrame>& pitch);

inline constexpr std::array timing_names{"speech_s",           "speech_share",       "phrase_count",
                                         "phrase_mean_s",      "phrase_deviation_s", "pause_s",
                                         "pause_share",        "pause_count",        "pauses_per_min",
                                         "pause_mean_s",       "pause_deviation_s",  "pause_longest_s",
                                         "breath_share",       "breaths_per_min",    "breath_mean_s",
                                         "breath_deviation_s", "voice_breaks_per_s"};

/// One value for each name. A pause lies between two phrases, and may hold a breath.
std::vector<double> measure_timing(const std::vector<SoundKind>& kinds, const std::vector<PitchFrame>& pitch,
                                   FrameRange range);

}  // namespace capnolab
