#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/bus/request.hpp"
#include "core/bus/status_messages.hpp"
#include "core/event.hpp"
#include "orchestrator/protocol/experiment.hpp"
#include "orchestrator/schedule/wait_watch.hpp"

namespace capnolab {

/// Walks through a protocol's steps. Each boundary is reckoned from the last one as planned, not from when
/// it was noticed, so lateness never adds up. It reads no clock.
class Scheduler {
 public:
  /// No test point is begun that would end after `calibrated_until`.
  Scheduler(const Experiment& experiment, RunTime start, RunTime calibrated_until = RunTime::max());

  void take(const Reading& reading);
  /// Pause, resume, confirm, extend, end, repeat and skip.
  Reply request(RunTime now, const Request& request);
  void step(RunTime now);
  /// Closes the open task and step early.
  void stop(RunTime now);
  std::vector<Event> take_events() { return std::exchange(events_, {}); }

  bool done() const { return done_; }
  bool paused() const { return paused_at_.has_value(); }
  /// Set when a wait or a baseline has failed. The schedule then stands still, on the safe state.
  const std::optional<Ending>& failure() const { return failure_; }
  /// The next planned change.
  RunTime due() const;
  /// What the present step needs to be in range, if anything.
  const std::optional<ReadingSpec>& reading() const { return current().reading; }
  void fill(Setpoint& setpoint) const;
  void fill(RunTime now, RunStatus& status) const;

 private:
  const Step& current() const { return experiment_.protocol.steps[index_]; }
  RunTime planned_end() const { return start_ + current().duration + extension_; }
  RunTime next_task_boundary() const;
  void begin_step();
  Reply confirm(RunTime now, const Request& request);
  Reply leave_point(RunTime now, const Request& request);
  Reply end_early(RunTime now, const Request& request);
  void next_step(RunTime start);
  void step_tasks(RunTime now);
  std::optional<RunTime> end_of_step(RunTime now);
  std::optional<RunTime> end_of_wait(RunTime now);
  bool take_baselines(RunTime now);
  std::optional<double> mean_of(const std::string& signal, RunTime now) const;
  void note(const char* type, const std::string& name, RunTime planned, const std::string& text = "");

  const Experiment& experiment_;
  std::size_t index_ = 0;
  RunTime start_;  // of this step, moved on by each pause
  Duration extension_{};
  std::optional<RunTime> paused_at_;
  std::size_t task_ = 0;
  bool in_task_ = false;
  bool confirmed_ = false;
  bool awaiting_baseline_ = false;
  RunTime calibrated_until_;
  std::optional<WaitWatch> wait_;
  std::optional<Reading> asked_;  // the latest of the signal that a confirmation needs
  bool done_ = false;
  std::optional<Ending> failure_;
  std::map<std::string, std::deque<Reading>> recent_;
  std::map<std::string, double> baselines_;
  std::vector<Event> events_;
};

}  // namespace capnolab
