#pragma once

#include "agents/plan.hpp"
#include "agents/shell/shell.hpp"
#include "orchestrator/protocol/experiment.hpp"
#include "orchestrator/tasks/lab_program.hpp"
#include "orchestrator/tasks/score_sheet.hpp"
#include "orchestrator/tasks/virtual_player.hpp"

namespace capnolab {

/// One task from its start until its scores are in. It records what happens in it.
class OpenTask {
 public:
  /// `state` says which task it is, and how it is to be played.
  OpenTask(Shell& shell, const Plan& plan, const Experiment& experiment, TaskState state, RunTime start);

  const Task& task() const { return task_; }
  int id() const { return state_.id; }
  bool has_ended() const { return end_.has_value(); }
  TaskState state(RunTime now) const;
  int descriptor() const { return program_ ? program_->descriptor() : -1; }
  /// How the lab's program has failed, if it has.
  const std::string& failure() const { return failure_; }

  void take(const Mark& mark);
  void set_paused(bool paused, RunTime time);
  void end(RunTime time, bool whole);
  /// True once it has ended, and nothing more can come of it.
  bool step(RunTime now);
  /// Records its scores, or why there are none.
  TaskScores conclude();

 private:
  void start_program();
  void follow_program(RunTime now);
  void take_line(const ProgramLine& line, RunTime now);
  void fail(const std::string& why, RunTime now);
  void keep(const Event& event, RunTime time);

  Shell& shell_;
  const Plan& plan_;
  const Experiment& experiment_;
  const Task& task_;
  TaskState state_;
  RunTime start_;
  RunTime counted_to_;  // state_.elapsed is as of then
  std::optional<RunTime> end_;
  HostTime ended_on_wall_;
  bool whole_ = false;
  bool passage_shown_ = false;
  bool wandering_ = false;
  std::optional<ScoreSheet> sheet_;
  std::optional<VirtualPlayer> player_;
  std::unique_ptr<LabProgram> program_;
  TaskScores program_scores_;
  std::string failure_;
  int events_ = 0;
};

}  // namespace capnolab
