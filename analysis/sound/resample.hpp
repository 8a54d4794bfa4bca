#pragma once

#include <span>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// Speech and breath are analysed at this rate, whatever they were recorded at.
inline constexpr Hertz sound_rate{16000};

/// The whole of a sound at `sound_rate`, with no delay.
std::vector<float> to_sound_rate(std::span<const float> samples, Hertz rate);

/// Of the samples, those at full scale or piled up at the sound's own peak.
Percent clipped_share(std::span<const float> samples);

}  // namespace capnolab
