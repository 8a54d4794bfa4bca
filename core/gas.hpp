#pragma once

#include <optional>

#include "core/units.hpp"

namespace capnolab {

/// What a blender is asked for. The balance is air.
struct GasMix {
  Percent co2;
  std::optional<Percent> o2;  ///< absent: whatever the air brings, with no oxygen added
  LitresPerMinute flow;

  bool operator==(const GasMix&) const = default;
  bool has_co2() const { return co2.value > 0; }

  static void fields(auto& self, auto&& field) {
    field("co2_pct", self.co2);
    field("o2_pct", self.o2);
    field("flow_l_min", self.flow);
  }
};

}  // namespace capnolab
