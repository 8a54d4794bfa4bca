#pragma once

#include <string>
#include <vector>

#include "agents/rig.hpp"
#include "orchestrator/protocol/protocol.hpp"

namespace capnolab {

/// A protocol fitted to a rig: every signal exists, every limit is in its signal's unit, every mix can be
/// made, and the rig's standing rules follow the protocol's own.
struct Experiment {
  Rig rig;
  Protocol protocol;

  /// The streams that the rules read, and those that baselines and waits read.
  std::vector<RecordedStream> rule_signals() const;
  std::vector<RecordedStream> schedule_signals() const;
};

/// Throws InputError.
Experiment fit(Protocol protocol, Rig rig);

/// From documents that hold a protocol and a rig already.
Experiment read_experiment(Documents documents);

/// One sample of a signal, as the scheduler and the safety monitor take it.
struct Reading {
  std::string signal;
  RunTime time;
  double value = missing;

  static void fields(auto& self, auto&& field) {
    field("signal", self.signal);
    field("time_s", self.time);
    field("value", self.value);
  }
};

struct Message;
void append_readings(const Message& block, std::vector<Reading>& readings);

}  // namespace capnolab
