#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>

#include "core/bus/request.hpp"
#include "core/files.hpp"

namespace capnolab {

/// Carries requests to a run on a thread and a connection of its own, so that the window never waits.
class Courier {
 public:
  /// `place` is a recording folder or a key file.
  explicit Courier(const Path& place);

  void send(const Request& request);
  bool idle();
  std::optional<Reply> take_reply();

 private:
  void carry(const Path& place, const std::stop_token& stop);

  std::mutex guard_;
  std::condition_variable_any sent_;
  std::deque<std::pair<HostTime, Request>> requests_;
  std::optional<Reply> reply_;
  std::jthread thread_;
};

}  // namespace capnolab
