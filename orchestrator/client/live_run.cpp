#include "orchestrator/client/live_run.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/store/recording.hpp"

namespace capnolab {

LiveRun::LiveRun(Plan plan, std::unique_ptr<Bus> bus, Interest interest)
    : plan_(std::move(plan)), experiment_(read_experiment(plan_.documents)), bus_(std::move(bus)) {
  if (interest == Interest::requests_only) return;
  const auto processes = experiment_.rig.processes();
  RunView::follow(*bus_, processes);
  for (const auto& name : processes) bus_->follow(name, topic_prefix(Event::kind));
  for (const auto& stream : experiment_.rig.streams) {
    if (stream.info.kind == StreamKind::readings)
      bus_->follow(stream.source, topic_prefix(data_kind, stream.info.name));
  }
}

LiveRun::LiveRun(const Plan& plan, Interest interest)
    : LiveRun(plan, open_local_bus(plan.bus, ""), interest) {}

LiveRun::LiveRun(RemoteSession session, Interest interest)
    : LiveRun(std::move(session.welcome.plan), std::move(session.bus), interest) {
  key_name_ = session.welcome.name;
  role_ = session.welcome.role;
  if (role_ == Role::instrument) throw InputError("this is an instrument's key; use it with 'capnolab join'");
  remote_clock_.emplace(plan_.pace());
}

std::optional<LiveRun> LiveRun::find(const Path& place, Interest interest) {
  if (std::error_code error; !std::filesystem::is_regular_file(place, error)) {
    const auto plan = find_live_run(place);
    return plan ? std::optional(LiveRun(*plan, interest)) : std::nullopt;
  }
  const KeyFile key = read_key_file(place);
  auto session = join_run(key, 3s);
  if (!session) {
    throw std::runtime_error(fmt::format(
        "no run at {} lets this key in; check that one is under way, the network, and the rig's allow-list",
        key.address));
  }
  return LiveRun(std::move(*session), interest);
}

bool LiveRun::is_over() const {
  return is_remote() ? view_.run.value.state == RunState::finished : !is_live(plan_.recording);
}

RunTime LiveRun::now() const {
  if (!remote_clock_) return plan_.now();
  return std::max(remote_clock_->to_run(HostClock::now()), view_.run.time);
}

const Step* LiveRun::step() const {
  const auto index = view_.run.value.step_index;
  const auto& steps = experiment_.protocol.steps;
  return index && *index < steps.size() ? &steps[*index] : nullptr;
}

bool LiveRun::blender_answers() const {
  const auto polled = view_.gas.value.polled;
  return is_fresh(view_.gas) && polled && now() - *polled < experiment_.rig.pace.at_least(3s, 2s);
}

void LiveRun::listen(Duration timeout, int descriptor, const std::function<void(const Message&)>& also) {
  if (remote_clock_ && HostClock::now() >= next_probe_) {
    bus_->publish({topic_prefix(Probe::kind) + "viewer",
                   {.host_ns = HostClock::now().time_since_epoch().count()},
                   "{}"});
    next_probe_ = HostClock::now() + (remote_clock_->synced() ? 1000ms : 50ms);
  }
  bus_->wait(timeout, descriptor);
  while (const auto message = bus_->receive()) {
    try {
      if (remote_clock_ && message->holds<Echo>()) {
        remote_clock_->add(HostTime(Duration(message->as<Echo>().asked_ns)), message->time(),
                           HostClock::now());
      }
      view_.take(*message);
      if (also) also(*message);
    } catch (const MalformedMessage&) {
      continue;
    }
  }
}

bool LiveRun::listen_until(Duration timeout, const std::function<bool()>& met) {
  for (const auto deadline = HostClock::now() + timeout; !met(); listen(20ms)) {
    if (HostClock::now() >= deadline) return false;
  }
  return true;
}

void LiveRun::recall_readings() {
  if (is_remote()) return;
  try {
    Recording recording(plan_.recording);
    for (const auto& stream : recording.streams()) {
      if (const auto last = recording.last_reading(stream))
        view_.readings.try_emplace(stream.info.name, Heard<double>{last->value, last->time, 1});
    }
  } catch (const std::runtime_error&) {
    return;  // A failing disk must not hide the live state.
  }
}

Reply LiveRun::ask(Request request, Duration timeout) {
  if (is_remote() && request.command != Command::abort) {
    listen_until(timeout, [&] { return remote_clock_->to_run(HostClock::now()) != RunTime(); });
  }
  request.until = now() + plan_.pace().in_run(timeout);
  const auto silence = fmt::format("the {} process does not answer", handler_of(request.command));
  return bus_->ask(request, timeout).value_or(Reply::refusal(silence));
}

std::vector<Message> LiveRun::fetch_history(HistoryCursor& cursor) {
  const auto payload = bus_->query(HistoryCursor::kind, to_json(cursor), 10s);
  if (!payload) throw std::runtime_error("the run does not send it");
  return unpack_history(*payload, cursor);
}

}  // namespace capnolab
