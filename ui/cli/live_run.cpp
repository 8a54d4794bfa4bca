#include "ui/cli/live_run.hpp"

namespace capnolab {

LiveRun::LiveRun(Plan plan, const Experiment& experiment)
    : plan_(std::move(plan)), bus_(open_local_bus(plan_.bus, "")) {
  const auto processes = experiment.rig.processes();
  RunView::follow(*bus_, processes);
  for (const auto& name : processes) bus_->follow(name, topic_prefix(Event::kind));
  for (const auto& stream : experiment.rig.streams) {
    if (stream.info.kind == StreamKind::readings)
      bus_->follow(stream.source, topic_prefix(data_kind, stream.info.name));
  }
}

std::vector<std::pair<RunTime, Event>> LiveRun::listen(Duration timeout, int descriptor) {
  std::vector<std::pair<RunTime, Event>> events;
  bus_->wait(timeout, descriptor);
  while (const auto message = bus_->receive()) {
    try {
      view_.take(*message);
      if (message->holds<Event>()) events.emplace_back(message->time(), message->as<Event>());
    } catch (const MalformedMessage&) {
      continue;
    }
  }
  return events;
}

bool LiveRun::listen_until(Duration timeout, const std::function<bool()>& met) {
  for (const auto deadline = HostClock::now() + timeout; !met(); listen(20ms)) {
    if (HostClock::now() >= deadline) return false;
  }
  return true;
}

Reply LiveRun::ask(Request request, Duration timeout) {
  request.until = now() + plan_.pace().in_run(timeout);
  return bus_->ask(request, timeout)
      .value_or(
          Reply::refusal(std::string("the ") + handler_of(request.command) + " process does not answer"));
}

}  // namespace capnolab
