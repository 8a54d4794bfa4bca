#include "agents/network/permissions.hpp"

#include "agents/rig.hpp"
#include "core/bus/status_messages.hpp"
#include "core/text.hpp"

namespace capnolab {

bool may_request(Role role, Command command) {
  return role == Role::operator_ || (role == Role::observer && command == Command::abort);
}

bool may_follow(const AllowedKey& key, const std::string& prefix, const Rig& rig) {
  if (prefix == topic_prefix(RunStatus::kind)) return true;
  if (key.role == Role::instrument) return prefix == topic_prefix(Stored::kind, key.instrument);
  for (const auto kind : {SafetyStatus::kind, GasReport::kind, ProcessList::kind, Heartbeat::kind,
                          Event::kind, TaskState::kind}) {
    if (prefix == topic_prefix(kind)) return true;
  }
  return std::any_of(rig.streams.begin(), rig.streams.end(), [&](const RecordedStream& stream) {
    return prefix == topic_prefix(data_kind, stream.info.name);
  });
}

bool may_publish(const AllowedKey& key, const Message& message, const Rig& rig) {
  if (key.role != Role::instrument) return false;
  std::string_view topic = message.topic;
  if (topic.starts_with(resend_prefix)) topic.remove_prefix(resend_prefix.size());
  const auto is = [&](std::string_view kind) { return topic == topic_prefix(kind) + key.instrument; };
  if (is(Heartbeat::kind) || is(ClockReport::kind)) return true;
  if (is(Event::kind)) {
    const Event event = message.as<Event>();
    const bool own = event.type.starts_with("instrument_") || event.type == "samples_interrupted" ||
                     event.type == "garbage" || event.type == "marker";
    return own && event.who.empty();
  }
  return std::any_of(rig.streams.begin(), rig.streams.end(), [&](const RecordedStream& stream) {
    return stream.source == key.instrument && message.header.channels == stream.info.channels &&
           topic == topic_prefix(data_kind, stream.info.name) + key.instrument;
  });
}

}  // namespace capnolab
