#include "agents/network/gateway_agent.hpp"

#include <fmt/core.h>

#include "agents/network/permissions.hpp"
#include "core/bus/status_messages.hpp"
#include "core/store/history.hpp"

namespace capnolab {
namespace {

constexpr Duration client_life = 3s;
constexpr int arrivals_per_step = 500;

}  // namespace

GatewayAgent::GatewayAgent(Shell& shell, const Plan& plan, const Rig& rig)
    : shell_(shell), plan_(plan), rig_(rig), socket_(rig.network.value()) {
  shell.bus().follow(process::orchestrator, topic_prefix(RunStatus::kind));
  for (const auto& entry : rig.instruments) {
    if (entry.remote) stand_ins_[entry.name].bus = open_local_bus(plan.bus, entry.name);
  }
}

void GatewayAgent::receive(RunTime /*now*/, const Message& message) {
  if (message.holds<RunStatus>()) finished_ = message.as<RunStatus>().state == RunState::finished;
  for (const auto& [route, client] : clients_) {
    const auto wanted = [&](const std::string& prefix) { return message.topic.starts_with(prefix); };
    if (std::any_of(client.prefixes.begin(), client.prefixes.end(), wanted))
      socket_.send(route, plan_.run_id, message);
  }
}

RunTime GatewayAgent::step(RunTime now) {
  errands_.remove_if([&](Errand& errand) {
    if (errand.page.wait_for(0s) != std::future_status::ready) return false;
    send_back(errand.question, HistoryCursor::kind, errand.page.get());
    return true;
  });
  for (int count = 0; const auto arrival = socket_.receive(); ++count) {
    try {
      handle(*arrival);
    } catch (const MalformedMessage& error) {
      if (arrival->message.kind() == request_kind)
        send_back(*arrival, reply_kind, to_json(Reply::refusal(error.what())));
    }
    if (count == arrivals_per_step) return now;
  }
  const HostTime host = HostClock::now();
  std::erase_if(clients_, [&](const auto& client) { return host - client.second.heard > client_life; });
  if (host >= next_refusal_event_) {
    if (const auto refused = socket_.take_refused(); !refused.empty()) {
      shell_.keep(Event{"join_refused", refused.front(), "its key is not on the allow-list"}, now);
      next_refusal_event_ = host + 30s;
    }
  }
  return errands_.empty() ? RunTime::max() : now + plan_.pace().in_run(5ms);
}

void GatewayAgent::handle(const Arrival& arrival) {
  const Message& message = arrival.message;
  if (message.holds<Hello>()) return welcome(arrival);
  if (arrival.run_id != plan_.run_id) return send_back(arrival, dismissal_kind, "{}");
  if (message.holds<Probe>())
    return send_back(arrival, Echo::kind, to_json(Echo{message.header.epoch, message.header.host_ns}));
  if (message.holds<Interests>()) return note_interests(arrival);
  if (message.holds<HistoryCursor>()) return fetch_history(arrival);
  if (message.kind() == request_kind)
    return send_back(arrival, reply_kind, to_json(pass_on_request(arrival)));
  if (may_publish(*arrival.key, message, rig_)) relay(arrival);
}

void GatewayAgent::send_back(const Arrival& arrival, std::string_view kind, std::string payload) {
  Message reply{topic_prefix(kind, arrival.message.sender()) + process::gateway, {}, std::move(payload)};
  reply.header.epoch = shell_.seat().epoch;
  reply.header.index = arrival.message.header.index;
  reply.header.time_ns = shell_.now().time_since_epoch().count();
  socket_.send(arrival.route, arrival.run_id, reply);
}

/// On another thread, since a remote sensor's samples must not wait for the disk.
void GatewayAgent::fetch_history(const Arrival& arrival) {
  if (arrival.key->role == Role::instrument || errands_.size() >= 8) return;
  const auto read = [folder = plan_.recording](HistoryCursor cursor) {
    try {
      Recording recording(folder);
      const auto page = read_history(recording, cursor);
      return pack_history(page, cursor);
    } catch (const std::exception&) {
      return std::string();
    }
  };
  errands_.push_back({arrival, std::async(std::launch::async, read, arrival.message.as<HistoryCursor>())});
}

void GatewayAgent::welcome(const Arrival& arrival) {
  const AllowedKey& key = *arrival.key;
  if (finished_) return;
  // Made from the time, an epoch is new even if this gateway has forgotten the last.
  const auto epoch = static_cast<std::uint32_t>((HostClock::now() - plan_.origin()) / 10ms + 1);
  Plan plan = plan_;
  if (key.role == Role::instrument) plan.participant = plan.experimenter = plan.recording = "";
  send_back(arrival, Welcome::kind, to_json(Welcome{key.name, key.role, key.instrument, epoch, plan}));
}

void GatewayAgent::note_interests(const Arrival& arrival) {
  auto prefixes = arrival.message.as<Interests>().prefixes;
  std::erase_if(prefixes, [&](const std::string& prefix) { return !may_follow(*arrival.key, prefix, rig_); });
  // With repeats left in, one long list could hold up every remote instrument's samples.
  std::sort(prefixes.begin(), prefixes.end());
  prefixes.erase(std::unique(prefixes.begin(), prefixes.end()), prefixes.end());
  if (!clients_.contains(arrival.route)) {
    shell_.keep(Event{"joined", name_of(arrival.key->role), "", arrival.key->name}, shell_.now());
  }
  Client& client = clients_[arrival.route];
  if (prefixes != client.prefixes) {
    for (const auto& name : rig_.processes()) {
      for (const auto& prefix : prefixes) shell_.bus().follow(name, prefix);
    }
  }
  client = {arrival.key, std::move(prefixes), HostClock::now()};
}

Reply GatewayAgent::pass_on_request(const Arrival& arrival) {
  const AllowedKey& key = *arrival.key;
  auto request = arrival.message.as<Request>();
  if (!may_request(key.role, request.command)) {
    return Reply::refusal(fmt::format("an {}'s key may not {}", name_of(key.role), name_of(request.command)));
  }
  // A typed name is only a claim, so the key's name always goes with it.
  request.who = request.who.empty() || request.who == key.name
                    ? key.name
                    : fmt::format("{} (key: {})", request.who, key.name);
  const RunTime latest = shell_.now() + plan_.pace().in_run(400ms);
  request.until = std::min(request.until.value_or(latest), latest);
  return shell_.bus().ask(request, 500ms).value_or(Reply::refusal("the run does not answer"));
}

void GatewayAgent::relay(const Arrival& arrival) {
  const Message& message = arrival.message;
  StandIn& stand_in = stand_ins_.at(arrival.key->instrument);
  if (message.header.epoch < stand_in.epoch) return send_back(arrival, dismissal_kind, "{}");
  stand_in.epoch = message.header.epoch;
  stand_in.bus->publish(message);
  if (message.holds<Heartbeat>()) {
    const auto heartbeat = message.as<Heartbeat>();
    stand_in.drained = heartbeat.leaving && heartbeat.oldest_kept == heartbeat.next_sequence;
  }
}

bool GatewayAgent::may_leave(RunTime /*now*/) {
  if (!leaving_since_) leaving_since_ = HostClock::now();
  const auto drained = [](const auto& stand_in) { return stand_in.second.drained; };
  return std::all_of(stand_ins_.begin(), stand_ins_.end(), drained) ||
         HostClock::now() - *leaving_since_ > 2s;
}

}  // namespace capnolab
