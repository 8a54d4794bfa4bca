#pragma once

#include <optional>
#include <vector>

#include "agents/run_view.hpp"
#include "orchestrator/schedule/scheduler.hpp"
#include "orchestrator/schedule/typed_values.hpp"

namespace capnolab {

/// Takes a run through its states, and reads no clock:
///
///   preflight -> running <-> paused       all checks pass and the checklist is confirmed
///   running -> closing                    the last step ends
///   running, paused -> recovery           a stop, for the protocol's after_stop
///   preflight, recovery -> closing        a stop before the start; recovery is over or cut short
///   closing -> finished                   the safe state is confirmed, or someone closes under the top alarm
///   closing -> debrief -> finished        the same, if the protocol's debrief is still to be done
class Conductor {
 public:
  struct Options {
    bool unattended = false;
    bool restarted = false;  ///< an earlier orchestrator died, so the protocol is over
    bool hold = false;       ///< the preflight lasts until the command to start
    RunTime calibrated_until = RunTime::max();
  };
  Conductor(const Experiment& experiment, Options options, RunTime now);

  void take(const Reading& reading);
  Reply request(RunTime now, const Request& request);
  /// Stops the protocol if it is under way, and skips the recovery.
  void close(const Ending& ending);
  /// Ends the state `closing` without waiting any longer.
  void finish(RunTime now, bool air_confirmed);
  void step(RunTime now, const RunView& view);
  std::vector<Event> take_events();
  /// What people have typed, as readings that are due to be published.
  std::vector<Reading> take_typed(RunTime now) { return typed_.step(now); }

  RunState state() const { return state_; }
  RunTime due() const { return scheduler_ ? scheduler_->due() : RunTime::max(); }
  /// With no expiry filled in.
  Setpoint setpoint() const;
  RunStatus status(RunTime now) const;

 private:
  void enter(RunState state, RunTime now);
  void stop(RunTime now, const Ending& ending);
  void watch_monitor(RunTime now, const RunView& view);
  void step_preflight(RunTime now, const RunView& view);
  void step_protocol(RunTime now);
  void step_ending(RunTime now, const RunView& view);
  Reply request_in_preflight(RunTime now, const Request& request);
  Reply enter_value(RunTime now, const Request& request);
  Reply record_symptom(const Request& request);
  Reply record_pain(const Request& request);
  Reply clear_participant(const Request& request);
  Reply confirm_checklist(RunTime now, const Request& request);
  void collect_scheduler_events();

  const Experiment& experiment_;
  Options options_;
  TypedValues typed_{experiment_};
  RunState state_ = RunState::preflight;
  RunTime born_;
  RunTime entered_;
  RunTime air_doubted_;
  std::size_t checklist_done_ = 0;
  RunTime checklist_time_;
  std::vector<Check> checks_;
  std::optional<Scheduler> scheduler_;
  std::optional<Ending> ending_;
  bool released_ = false;
  std::string cleared_by_;
  bool hurry_ = false;
  bool mask_off_ = false;
  bool mask_off_unheard_ = false;
  std::vector<Event> events_;
};

}  // namespace capnolab
