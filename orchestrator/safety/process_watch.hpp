#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "agents/rig.hpp"
#include "core/bus/agent_messages.hpp"
#include "orchestrator/safety/finding.hpp"

namespace capnolab {

/// What a process's heartbeats come to. The monitor is told only when it changes.
struct Presence {
  std::string name;
  std::uint32_t epoch = 0;
  bool silent = true;
  bool working = false;
  std::optional<Trouble> trouble;

  bool operator==(const Presence&) const = default;
  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("epoch", self.epoch);
    field("silent", self.silent);
    field("working", self.working);
    field("trouble", self.trouble);
  }
};

/// Decides what the loss of each process means.
class ProcessWatch {
 public:
  explicit ProcessWatch(const Rig& rig);

  void take(RunTime now, const Presence& presence);
  void judge(RunTime now, bool started, std::vector<Finding>& findings);

 private:
  struct Watched {
    bool on_gas_path = false;
    std::optional<Duration> stops_after;  // of being down; never for what the run can do without
    Presence presence;
    RunTime down_since;
    bool restarted = false;
    bool was_up = false;
  };

  std::map<std::string, Watched> watched_;
  Duration heartbeat_lag_;
  std::optional<RunTime> started_at_;
};

}  // namespace capnolab
