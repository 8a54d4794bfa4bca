#include "agents/run_view.hpp"

namespace capnolab {

void RunView::follow(Bus& bus, const std::vector<std::string>& process_names) {
  bus.follow(process::orchestrator, topic_prefix(RunStatus::kind));
  bus.follow(process::safety, topic_prefix(SafetyStatus::kind));
  bus.follow(process::supervisor, topic_prefix(ProcessList::kind));
  for (const auto& name : process_names) {
    bus.follow(name, topic_prefix(Heartbeat::kind));
    if (name == process::blender) bus.follow(name, topic_prefix(GasReport::kind));
    if (name == process::tasks) bus.follow(name, topic_prefix(TaskState::kind));
  }
}

void RunView::take(const Message& message) {
  if (message.holds<RunStatus>()) run.take(message);
  if (message.holds<SafetyStatus>()) safety.take(message);
  if (message.holds<GasReport>()) gas.take(message);
  if (message.holds<ProcessList>()) processes.take(message);
  if (message.holds<TaskState>()) task.take(message);
  if (message.holds<Heartbeat>()) heartbeats[std::string(message.sender())].take(message);
  if (message.kind() == data_kind) {
    readings[std::string(message.subject())] = {message.values().back(),
                                                message.time_of(message.frames() - 1), message.header.epoch};
  }
}

}  // namespace capnolab
