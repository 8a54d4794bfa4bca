#include "agents/features/recent_steps.hpp"

#include <algorithm>

#include "core/bus/agent_messages.hpp"

namespace capnolab {

void RecentSteps::take(const Message& message) {
  if (message.holds<Event>() && message.sender() == process::orchestrator)
    events_.push_back(
        {.time = message.time(), .source = process::orchestrator, .event = message.as<Event>()});
}

void RecentSteps::forget_before(RunTime time) {
  const auto in_force = std::find_if(events_.rbegin(), events_.rend(), [&](const RecordedEvent& entry) {
    return entry.event.type == "step_started" && entry.source == process::orchestrator && entry.time <= time;
  });
  if (in_force != events_.rend()) events_.erase(events_.begin(), std::prev(in_force.base()));
}

}  // namespace capnolab
