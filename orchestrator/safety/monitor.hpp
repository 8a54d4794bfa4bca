#pragma once

#include <optional>
#include <vector>

#include "orchestrator/safety/alarm_board.hpp"
#include "orchestrator/safety/gas_watch.hpp"
#include "orchestrator/safety/process_watch.hpp"
#include "orchestrator/safety/rule_watch.hpp"

namespace capnolab {

/// All that reached the monitor for one step. The recording's journal is the list of these, so a replay
/// makes the same decisions at the same times.
struct MonitorInputs {
  RunTime now;
  std::vector<Reading> readings;
  std::optional<Setpoint> setpoint;
  std::optional<GasReport> gas;
  std::vector<Presence> presences;
  std::optional<Request> request;
  std::optional<std::vector<Alarm>> inherited;  ///< from the monitor that this one replaces

  static void fields(auto& self, auto&& field) {
    field("time_s", self.now);
    field("readings", self.readings);
    field("setpoint", self.setpoint);
    field("gas", self.gas);
    field("presences", self.presences);
    field("request", self.request);
    field("inherited", self.inherited);
  }
};

struct MonitorOutputs {
  Permit permit;
  std::vector<Event> events;
  Reply reply;
};

/// The safety monitor's decisions. It touches no socket and reads no clock.
class Monitor {
 public:
  /// A `restarted` monitor knows nothing of what came before, so it never gives a permit.
  Monitor(const Experiment& experiment, bool restarted);

  MonitorOutputs step(const MonitorInputs& inputs);
  SafetyStatus status(RunTime now) const;
  const std::optional<Ending>& ending() const { return ending_; }

 private:
  void take(const MonitorInputs& inputs, std::vector<Finding>& findings);
  void judge(RunTime now, std::vector<Finding>& findings);
  void uphold_inherited(RunTime now, std::vector<Finding>& findings);
  void judge_setpoint(RunTime now, std::vector<Finding>& findings);
  void stop(const Ending& ending, std::vector<Event>& events);
  void stop_for_first(RunTime now, const std::vector<Finding>& findings, std::vector<Event>& events);
  bool attended(RunTime now) const;
  std::optional<GasMix> wanted() const;

  const Experiment& experiment_;
  bool restarted_;
  bool own_loss_told_ = false;
  std::vector<Alarm> inherited_;  // those still taken on trust
  std::vector<RuleWatch> rules_;
  std::optional<GasWatch> gas_;
  ProcessWatch processes_;
  AlarmBoard alarms_;

  std::optional<RunTime> first_step_;
  RunTime last_step_;
  Setpoint setpoint_;
  bool started_ = false;
  std::string blender_locked_;
  std::string attendant_;
  RunTime attended_at_;
  Duration exposed_{};  // in the present step
  std::optional<Ending> ending_;
};

}  // namespace capnolab
