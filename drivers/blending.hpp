#pragma once

#include <string>

#include "core/gas.hpp"

namespace capnolab {

/// A setpoint that is wrong in this many polls running is being ignored, and was not merely lost on the way.
inline constexpr int polls_until_ignored = 3;

/// Nobody can breathe the difference between two O2 fractions this close.
inline constexpr Percent o2_tolerance{0.1};

/// The O2 left when pure CO2 is added to air.
inline Percent o2_without_supply(const GasMix& mix) { return oxygen_in_air * (1 - mix.co2.value / 100); }

/// Why no blender with air as its balance could make `mix`, or "".
std::string impossible_mix(const GasMix& mix);

}  // namespace capnolab
