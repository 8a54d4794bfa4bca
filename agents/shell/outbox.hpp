#pragma once

#include <deque>
#include <vector>

#include "core/bus/agent_messages.hpp"
#include "core/bus/message.hpp"

namespace capnolab {

/// Numbers what a process sends to the recorder, and keeps it until the recorder says it is on disk.
class Outbox {
 public:
  /// Beyond `capacity` bytes the oldest go, and the recorder writes a gap. 64 MiB is five minutes of audio.
  explicit Outbox(std::size_t capacity = 64U << 20U) : capacity_(capacity) {}

  const Message& keep(Message message);
  /// Forgets what is stored, and returns what must be sent again.
  std::vector<Message> acknowledge(HostTime now, const Stored& stored);

  bool empty() const { return kept_.empty(); }
  std::uint64_t oldest() const { return next_ - kept_.size(); }
  std::uint64_t next() const { return next_; }

 private:
  void drop_oldest();

  std::size_t capacity_;
  std::size_t bytes_ = 0;
  std::deque<Message> kept_;
  std::uint64_t next_ = 1;
  std::uint64_t resent_before_ = 0;
  HostTime resent_at_;
};

}  // namespace capnolab
