#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/bus/status_messages.hpp"

namespace capnolab {

/// The alarms that a lost monitor last showed. The orchestrator repeats them to the one that replaces it,
/// which sends the message back once its own status has shown them.
struct Handover {
  static constexpr std::string_view kind = "handover";

  std::uint32_t epoch = 0;  ///< of the new monitor
  std::vector<Alarm> alarms;

  static void fields(auto& self, auto&& field) {
    field("epoch", self.epoch);
    field("alarms", self.alarms);
  }
};

/// `last_shown` is from the monitor just lost, which may have died before it took the handover meant for it.
Handover hand_over(std::uint32_t epoch, std::vector<Alarm> last_shown,
                   const std::optional<Handover>& untaken);

}  // namespace capnolab
