#pragma once

#include <span>

#include "analysis/speech/contour.hpp"

namespace capnolab {

/// The 54 descriptors of energy and spectrum. The first is the RMS energy. `sound` is at `sound_rate`.
std::vector<Contour> spectral_contours(std::span<const float> sound);

}  // namespace capnolab
