#pragma once

#include <span>
#include <string>

#include "analysis/acoustic/front_end.hpp"

namespace capnolab {

inline constexpr std::size_t breath_window_frames = 2400;

struct HeardBreathing {
  double per_min = missing;
  double clarity = missing;  ///< the share of the envelope's swing that is at this rate or twice it
  std::string reason;        ///< why there is no rate
};

/// From the swell and fade of the sound above 100 Hz, for 6 to 50 breaths a minute. No frame may be missing.
HeardBreathing hear_breathing(std::span<const BodyFrame> window);

}  // namespace capnolab
