#include "ui/console/data/history_loader.hpp"

#include "core/store/history.hpp"
#include "orchestrator/client/live_run.hpp"

namespace capnolab {

HistoryLoader::HistoryLoader(const Path& place, bool live)
    : thread_([this, place, live](const std::stop_token& stop) {
        std::string problem;
        try {
          load(place, live, stop);
        } catch (const std::exception& error) {
          problem = error.what();
        }
        const std::scoped_lock lock(guard_);
        problem_ = problem;
        done_ = true;
      }) {}

void HistoryLoader::load(const Path& place, bool live, const std::stop_token& stop) {
  const HostTime caught_up = HostClock::now() + (live ? 1500ms : 0s);
  std::optional<LiveRun> remote;
  if (std::filesystem::is_regular_file(place))
    remote = LiveRun::find(place, LiveRun::Interest::requests_only);
  std::optional<Recording> recording;
  HistoryCursor cursor;
  for (bool last_round = false; !stop.stop_requested();) {
    if (!recording) last_round = HostClock::now() >= caught_up;
    if (!remote && !recording) recording.emplace(place);
    auto page = remote ? remote->fetch_history(cursor) : read_history(*recording, cursor);
    std::unique_lock lock(guard_);
    if (!page.empty()) {
      pages_.push_back(std::move(page));
      taken_.wait(lock, stop, [&] { return pages_.size() < 50; });
      if (!remote || !last_round || !cursor.at_end) continue;
    }
    if (last_round) return;
    recording.reset();
    taken_.wait_for(lock, stop, 200ms, [] { return false; });
  }
}

bool HistoryLoader::deliver(RunHistory& history) {
  for (const HostTime start = HostClock::now(); HostClock::now() - start < 30ms;) {
    std::unique_lock lock(guard_);
    if (pages_.empty()) return done_;
    const auto page = std::move(pages_.front());
    pages_.pop_front();
    lock.unlock();
    taken_.notify_one();
    for (const auto& message : page) history.take(message);
  }
  return false;
}

std::string HistoryLoader::problem() {
  const std::scoped_lock lock(guard_);
  return problem_;
}

}  // namespace capnolab
