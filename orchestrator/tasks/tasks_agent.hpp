#pragma once

#include <list>

#include "core/bus/status_messages.hpp"
#include "orchestrator/tasks/open_task.hpp"

namespace capnolab {

/// Runs the participant's tasks as the schedule starts them. It has no say in the gas, but for passing on a
/// stop.
class TasksAgent final : public Agent {
 public:
  TasksAgent(Shell& shell, const Plan& plan, const Experiment& experiment);

  void receive(RunTime now, const Message& message) override;
  Reply answer(RunTime now, const Request& request) override;
  RunTime step(RunTime now) override;
  int descriptor() const override { return open_.empty() ? -1 : open_.back().descriptor(); }
  void report(Heartbeat& heartbeat) const override;
  bool may_leave(RunTime now) override;

 private:
  void begin(Event started, RunTime time);
  void end_any(RunTime time, bool whole);
  void conclude(OpenTask& task, RunTime now);
  bool is_on() const { return !open_.empty() && !open_.back().has_ended(); }
  bool has_screen() const { return screen_heard_ && HostClock::now() - *screen_heard_ < 3s; }

  Shell& shell_;
  const Plan& plan_;
  const Experiment& experiment_;
  Difficulty difficulty_;
  bool needs_screen_;
  std::list<OpenTask> open_;  // the last may still be on
  RunState run_state_ = RunState::running;
  std::optional<HostTime> screen_heard_;
  std::string failure_;
  RunTime next_state_;
};

}  // namespace capnolab
