#include "orchestrator/safety/handover.hpp"

#include <algorithm>

namespace capnolab {

Handover hand_over(std::uint32_t epoch, std::vector<Alarm> last_shown,
                   const std::optional<Handover>& untaken) {
  Handover handover{epoch, std::move(last_shown)};
  if (!untaken) return handover;
  for (const Alarm& alarm : untaken->alarms) {
    if (std::ranges::count(handover.alarms, alarm.name, &Alarm::name) == 0) handover.alarms.push_back(alarm);
  }
  return handover;
}

}  // namespace capnolab
