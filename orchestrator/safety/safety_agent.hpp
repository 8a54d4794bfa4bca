#pragma once

#include <map>
#include <string>

#include "agents/shell/shell.hpp"
#include "orchestrator/safety/handover.hpp"
#include "orchestrator/safety/monitor.hpp"

namespace capnolab {

/// Puts the Monitor on the bus, and journals its inputs. Nothing here waits for the disk or a viewer.
class SafetyAgent final : public Agent {
 public:
  SafetyAgent(Shell& shell, const Experiment& experiment);

  void receive(RunTime now, const Message& message) override;
  Reply answer(RunTime now, const Request& request) override;
  RunTime step(RunTime now) override;
  bool may_leave(RunTime now) override;

 private:
  struct Peer {
    Presence presence;
    RunTime heard;
  };

  void take(const Handover& handover);
  void note(Peer& peer, const Presence& presence);
  Reply decide(RunTime now);
  void flush_journal(RunTime now);

  Shell& shell_;
  Pace pace_;
  Monitor monitor_;
  MonitorInputs inputs_;
  bool urgent_ = false;
  bool has_inherited_ = false;
  std::map<std::string, Peer, std::less<>> peers_;
  Setpoint last_setpoint_;
  Permit permit_;
  RunTime next_permit_;
  RunTime next_status_;
  RunTime next_page_;
  std::string page_;
};

}  // namespace capnolab
