#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

inline constexpr Seconds breath_window{10};
inline constexpr std::size_t breath_bands = 100;
inline constexpr Hertz breath_band_width{40};

struct BreathSpectrum {
  std::vector<double> magnitudes;  ///< the RMS in each band, against full scale; none if it is refused
  std::string refusal;             ///< why this window says nothing about breathing
};

/// Of one window of sound that runs from -1 to 1.
BreathSpectrum breath_spectrum(std::span<const float> samples, Hertz rate);

/// The Euclidean distance from the baseline in percent of the baseline's own size, so that the microphone's
/// gain drops out. After it comes each band's change, in dB.
std::vector<double> breath_divergence(std::span<const double> magnitudes, std::span<const double> baseline);

}  // namespace capnolab
