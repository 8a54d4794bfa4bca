#pragma once

#include <span>
#include <vector>

#include "analysis/speech/frames.hpp"

namespace capnolab {

struct PitchFrame {
  float hertz = 0;    ///< zero when unvoiced
  float voicing = 0;  ///< the normalised autocorrelation at that pitch, or else at the likeliest
};

/// Pitch from 60 to 600 Hz, by Boersma's autocorrelation method (1993). `sound` is at `sound_rate`.
std::vector<PitchFrame> track_pitch(std::span<const float> sound, std::size_t step = frame_step);

}  // namespace capnolab
