#pragma once

#include "agents/plan.hpp"
#include "agents/shell/shell.hpp"
#include "orchestrator/safety/handover.hpp"
#include "orchestrator/schedule/conductor.hpp"

namespace capnolab {

/// Puts the Conductor on the bus, and tells every other process the time.
class OrchestratorAgent final : public Agent {
 public:
  OrchestratorAgent(Shell& shell, const Plan& plan, const Experiment& experiment);

  void receive(RunTime now, const Message& message) override;
  Reply answer(RunTime now, const Request& request) override;
  RunTime step(RunTime now) override;
  bool may_leave(RunTime now) override;

 private:
  void watch_supervisor(RunTime now);
  void publish_status(RunTime now);

  Shell& shell_;
  const Plan& plan_;
  const Rig& rig_;
  Conductor conductor_;
  RunView view_;
  std::optional<Handover> handover_;
  Setpoint published_;
  RunTime next_setpoint_;
  RunTime next_status_;
};

}  // namespace capnolab
