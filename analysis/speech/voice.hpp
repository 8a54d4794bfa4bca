#pragma once

#include "analysis/speech/contour.hpp"
#include "analysis/speech/pitch.hpp"

namespace capnolab {

/// Pitch, voicing, jitter, the change in jitter, and shimmer.
std::vector<Contour> voice_contours(std::span<const float> sound, const std::vector<PitchFrame>& pitch);

}  // namespace capnolab
