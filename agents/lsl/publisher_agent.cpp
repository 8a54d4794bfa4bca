#include "agents/lsl/publisher_agent.hpp"

#include <set>

namespace capnolab {
namespace {

/// Notes, symptoms and people's names stay off the network.
std::string marker_for(const Event& event) {
  static const std::set<std::string> with_text{"stimulus", "response", "marker"};
  static const std::set<std::string> named{"step_started", "step_ended", "task_started", "task_ended"};
  static const std::set<std::string> bare{"protocol_started", "paused",   "resumed", "stop",
                                          "mind_wandering",   "run_ended"};
  if (bare.contains(event.type)) return event.type;
  if (named.contains(event.type)) return event.type + " " + event.name;
  if (!with_text.contains(event.type)) return "";
  return event.type + " " + event.name + (event.text.empty() ? "" : " " + event.text);
}

}  // namespace

LslPublisherAgent::LslPublisherAgent(Shell& shell, const Plan& plan, const Rig& rig) : shell_(shell) {
  const LslPublication& publication = rig.lsl.value();
  for (const auto& name : publication.streams) {
    const RecordedStream* stream = rig.stream(name);
    if (stream == nullptr) continue;
    outlets_.try_emplace(name, stream->info, plan.run_id);
    shell.bus().follow(stream->source, topic_prefix(data_kind, name));
  }
  if (!publication.markers) return;
  markers_ = lsl::Outlet::of_markers(plan.run_id);
  // Not the instruments' own markers, which may have come from here.
  for (const char* source : {process::orchestrator, process::safety, process::tasks})
    shell.bus().follow(source, topic_prefix(Event::kind) + source);
}

void LslPublisherAgent::receive(RunTime now, const Message& message) {
  const Seconds age = shell_.now() - message.time();
  if (const auto outlet = outlets_.find(message.subject());
      message.kind() == data_kind && outlet != outlets_.end())
    outlet->second.push(message.values(), age, Seconds(message.header.period_ns / 1e9));
  if (!message.holds<Event>() || !markers_) return;
  if (const std::string text = marker_for(message.as<Event>()); !text.empty()) {
    markers_->push(text, age);
    last_marker_ = now;
  }
}

/// An outlet that closes takes with it what its readers have not yet pulled.
bool LslPublisherAgent::may_leave(RunTime now) { return now - last_marker_ > 1s; }

}  // namespace capnolab
