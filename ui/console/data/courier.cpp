#include "ui/console/data/courier.hpp"

#include "orchestrator/client/live_run.hpp"

namespace capnolab {
namespace {

constexpr Duration patience = 2s;

}  // namespace

Courier::Courier(const Path& place)
    : thread_([this, place](const std::stop_token& stop) { carry(place, stop); }) {}

void Courier::send(const Request& request) {
  const std::scoped_lock lock(guard_);
  requests_.emplace_back(HostClock::now(), request);
  sent_.notify_one();
}

bool Courier::idle() {
  const std::scoped_lock lock(guard_);
  return requests_.empty();
}

std::optional<Reply> Courier::take_reply() {
  const std::scoped_lock lock(guard_);
  return std::exchange(reply_, std::nullopt);
}

void Courier::carry(const Path& place, const std::stop_token& stop) {
  std::optional<LiveRun> run;
  const auto connect = [&]() -> std::string {
    try {
      if (!run) run = LiveRun::find(place, LiveRun::Interest::requests_only);
      return run ? "" : "the run has ended";
    } catch (const std::exception& error) {
      return error.what();
    }
  };
  connect();
  std::unique_lock lock(guard_);
  // What is queued when the window closes still goes, since it may be an abort.
  while (sent_.wait(lock, stop, [&] { return !requests_.empty(); })) {
    const auto [asked, request] = requests_.front();
    lock.unlock();
    Reply reply = Reply::refusal(connect());
    if (request.command != Command::abort && HostClock::now() - asked > patience) {
      reply.text = "the run did not answer in time";
    } else if (run) {
      reply = run->ask(request, patience);
    }
    lock.lock();
    requests_.pop_front();
    reply_ = reply;
  }
}

}  // namespace capnolab
