#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "core/files.hpp"
#include "ui/console/data/history.hpp"

namespace capnolab {

/// Reads what a run has recorded so far, on a thread of its own, so that the window never waits for a disk.
class HistoryLoader {
 public:
  /// `place` is a recording folder or a key file. For a `live` run it reads on until the recorder has caught
  /// up with the moment of this call.
  HistoryLoader(const Path& place, bool live);

  /// Hands over what has been read, for a few milliseconds at most. True once there is no more to come.
  bool deliver(RunHistory& history);
  /// Why the history is not whole, or "".
  std::string problem();

 private:
  void load(const Path& place, bool live, const std::stop_token& stop);

  std::mutex guard_;
  std::condition_variable_any taken_;
  std::deque<std::vector<Message>> pages_;
  bool done_ = false;
  std::string problem_;
  std::jthread thread_;
};

}  // namespace capnolab
