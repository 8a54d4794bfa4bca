#include "agents/network/permissions.hpp"
#include "agents/network/session_messages.hpp"
#include "core/bus/status_messages.hpp"
#include "core/text.hpp"
#include "orchestrator/safety/monitor.hpp"
#include "tests/fuzz/targets.hpp"

namespace capnolab::fuzz {
namespace {

std::string_view take_line(std::string_view& input) {
  const auto line = input.substr(0, input.find('\n'));
  input.remove_prefix(std::min(line.size() + 1, input.size()));
  return line;
}

/// The topic on a line, then the header, then the payload. The gateway judges it as coming from each key.
bool read_frames(std::string_view input) {
  const std::string topic(take_line(input));
  const Rig& rig = example().rig;
  const auto& keys = rig.network.value().allowed;
  for (const auto& key : keys) {
    const bool own = topic == "run/" || topic == "stored/" + key.instrument + "/";
    require(!may_follow(key, topic, rig) || key.role != Role::instrument || own,
            "an instrument sees no signals");
  }

  const auto header = input.substr(0, sizeof(Header));
  const Message message = parse_message(topic, header, std::string(input.substr(header.size())));
  if (message.header.encoding != Encoding::json) {
    require(message.values().size() == message.frames() * message.header.channels, "frames are whole");
    require(message.time_of(message.frames()) >= message.time(), "time runs forward in a block");
    std::vector<Reading> readings;
    append_readings(message, readings);
  }
  for (const auto& key : keys) {
    if (!may_publish(key, message, rig)) continue;
    require(key.role == Role::instrument && message.sender() == key.instrument,
            "a key speaks only for itself");
    require(!message.holds<Permit>() && !message.holds<Setpoint>() && !message.holds<GasReport>(),
            "nothing about gas comes from the network");
    if (message.kind() == data_kind)
      require(rig.stream(message.subject())->source == key.instrument,
              "an instrument gives only its own streams");
  }
  return true;
}

template <class T>
bool read_as(std::string_view text) {
  const std::string written = to_json(from_json<T>(text));
  require(accepts([](std::string_view again) { return !to_json(from_json<T>(again)).empty(); }, written),
          "what was read can be passed on and read again");
  return true;
}

template <class... Kinds>
bool read_kind(std::string_view kind, std::string_view text) {
  return ((kind == Kinds::kind && read_as<Kinds>(text)) || ...);
}

/// The kind on a line, then the JSON.
bool read_json(std::string_view input) {
  const auto kind = take_line(input);
  if (kind == reply_kind) return read_as<Reply>(input);
  if (kind == request_kind) {
    const Command command = from_json<Request>(input).command;
    require(may_request(Role::observer, command) == (command == Command::abort),
            "an observer can only abort");
    require(!may_request(Role::instrument, command), "an instrument can ask for nothing");
    return read_as<Request>(input);
  }
  return read_kind<ClockReport, Echo, Event, GasReport, Heartbeat, Hello, Interests, Permit, Probe,
                   ProcessList, RunStatus, SafetyStatus, Setpoint, Stored, Welcome>(kind, input);
}

/// A recording's journal, which is also all that the bus can tell a safety monitor.
bool read_journal(std::string_view input) {
  Monitor monitor(example(), false);
  bool revoked = false;
  for (const auto line : split(trim(input), '\n')) {
    const auto inputs = from_json<MonitorInputs>(line);
    const Permit permit = monitor.step(inputs).permit;
    revoked = revoked || permit.revoked;
    require(!revoked || !permit.mix, "a revoked permit never comes back");
    require(!permit.mix || permit.mix->co2 <= example().rig.gas.value().co2_ceiling,
            "no permit is above the rig's ceiling");
    monitor.status(inputs.now);
  }
  return true;
}

}  // namespace

Targets message_targets() {
  return {{"frames", read_frames}, {"json", read_json}, {"journal", read_journal}};
}

}  // namespace capnolab::fuzz
