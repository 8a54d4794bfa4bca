#pragma once

#include <cstdint>
#include <vector>

#include "core/bus/status_messages.hpp"

namespace capnolab {

/// The alarms that a lost monitor last showed. The orchestrator passes them to the one that replaces it.
struct Handover {
  static constexpr std::string_view kind = "handover";

  std::uint32_t epoch = 0;  ///< of the new monitor
  std::vector<Alarm> alarms;

  static void fields(auto& self, auto&& field) {
    field("epoch", self.epoch);
    field("alarms", self.alarms);
  }
};

}  // namespace capnolab
