#include "drivers/blending.hpp"

#include <fmt/core.h>

namespace capnolab {

std::string impossible_mix(const GasMix& mix) {
  if (!(mix.flow.value > 0)) return "the flow must be above zero";
  if (!(mix.co2.value >= 0 && mix.co2.value <= 100)) return "CO2 must be from 0 to 100 %";
  if (!mix.o2) return "";
  if (!(mix.co2.value + mix.o2->value <= 100 + 1e-9)) return "CO2 and O2 add up to more than 100 %";
  if (*mix.o2 < o2_without_supply(mix) - o2_tolerance) {
    return fmt::format("{} O2 is less than the {} that the air brings", with_unit(mix.o2->value, "%"),
                       with_unit(o2_without_supply(mix).value, "%"));
  }
  return "";
}

}  // namespace capnolab
