#pragma once

#include "core/bus/agent_messages.hpp"
#include "core/bus/message.hpp"
#include "core/bus/request.hpp"

namespace capnolab {

/// The job of one process. The Shell does the rest: heartbeats, the clock, resending and leaving.
class Agent {
 public:
  virtual ~Agent() = default;

  virtual void receive(RunTime /*now*/, const Message& /*message*/) {}
  virtual Reply answer(RunTime /*now*/, const Request& /*request*/) {
    return Reply::refusal("not for this process");
  }
  /// Runs after every wake-up, and at least five times a second. Returns when it next needs to.
  virtual RunTime step(RunTime now) = 0;
  /// Something besides the bus to wake for, or -1.
  virtual int descriptor() const { return -1; }
  virtual void report(Heartbeat& /*heartbeat*/) const {}

  /// Asked after each step once the process has been told to leave. When it agrees, it gets no more steps.
  virtual bool may_leave(RunTime /*now*/) { return true; }
  /// How long it carries on after the supervisor has died: time enough to confirm air and record that.
  virtual Duration orphan_grace() const { return 4s; }
};

}  // namespace capnolab
