#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/bus/gas_messages.hpp"

// What people are shown. Each message is whole, so a viewer can join at any time.
namespace capnolab {

enum class CheckState { passed, warning, waiting, failed };
constexpr auto enum_names(CheckState) { return std::array{"passed", "warning", "waiting", "failed"}; }

struct Check {
  std::string name;
  CheckState state = CheckState::passed;
  std::string text;

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("state", self.state);
    field("text", self.text);
  }
};

struct WaitStatus {
  std::string signal;
  Duration held{};
  Duration needed{};
  double from = missing;  ///< the band, if the wait has one
  double to = missing;

  static void fields(auto& self, auto&& field) {
    field("signal", self.signal);
    field("held_s", self.held);
    field("needed_s", self.needed);
    field("from", self.from);
    field("to", self.to);
  }
};

struct RunStatus {
  static constexpr std::string_view kind = "run";

  RunState state = RunState::preflight;
  std::optional<std::size_t> step_index;
  std::string step;
  std::string task;
  std::optional<Duration> step_left;  ///< absent while the step has no fixed end
  std::optional<Duration> task_left;
  Duration run_left{};
  double progress = 0;      ///< from 0 to 1
  std::string prompt;       ///< what an operator is asked to confirm
  std::string waiting_for;  ///< what else holds the run up
  std::vector<Check> preflight;
  std::optional<Ending> ending;
  std::optional<std::size_t> task_index;
  std::size_t checklist_done = 0;
  bool held = false;  ///< the preflight waits for the command to start
  std::string cleared_by;
  std::optional<WaitStatus> wait;
  std::string asks_for;  ///< the typed signal that answers the prompt

  /// The protocol is over, and what is left of the run can be cut short.
  bool can_be_closed() const { return state == RunState::recovery || (state == RunState::closing && ending); }
  static void fields(auto& self, auto&& field) {
    field("state", self.state);
    field("step_index", self.step_index);
    field("step", self.step);
    field("task", self.task);
    field("step_left_s", self.step_left);
    field("task_left_s", self.task_left);
    field("run_left_s", self.run_left);
    field("progress", self.progress);
    field("prompt", self.prompt);
    field("waiting_for", self.waiting_for);
    field("preflight", self.preflight);
    field("task_index", self.task_index);
    field("checklist_done", self.checklist_done);
    field("held", self.held);
    field("cleared_by", self.cleared_by);
    field("wait", self.wait);
    field("asks_for", self.asks_for);
    field("ending", self.ending);
  }
};

enum class RuleState { ok, unarmed, warning, beyond, no_signal };
constexpr auto enum_names(RuleState) { return std::array{"ok", "unarmed", "warning", "beyond", "no_signal"}; }

struct RuleStatus {
  std::string name;
  std::string signal;
  std::string unit;
  std::string condition;  ///< in words: "rise above 20 mmHg"
  bool stops = true;
  bool standing = false;  ///< the rig's, not the protocol's
  bool example = false;
  bool armed = true;
  RuleState state = RuleState::no_signal;
  std::string problem;      ///< with the signal
  double value = missing;   ///< of the signal
  double limit = missing;   ///< the value of the signal at which the rule acts
  double margin = missing;  ///< negative beyond the limit
  std::optional<Duration> time_to_limit;

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("signal", self.signal);
    field("unit", self.unit);
    field("condition", self.condition);
    field("stops", self.stops);
    field("standing", self.standing);
    field("example", self.example);
    field("armed", self.armed);
    field("state", self.state);
    field("problem", self.problem);
    field("value", self.value);
    field("limit", self.limit);
    field("margin", self.margin);
    field("time_to_limit_s", self.time_to_limit);
  }
};

enum class Priority { low, medium, high };
constexpr auto enum_names(Priority) { return std::array{"low", "medium", "high"}; }

/// The top alarm: the safe state could not be read back.
inline constexpr std::string_view mask_off_alarm = "mask-off";

struct Alarm {
  std::string name;
  Priority priority = Priority::low;
  bool technical = false;  ///< about the equipment, not the participant
  std::string text;
  bool active = true;  ///< its condition still holds
  RunTime raised;
  std::string acknowledged_by;

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("priority", self.priority);
    field("technical", self.technical);
    field("text", self.text);
    field("active", self.active);
    field("raised_s", self.raised);
    field("acknowledged_by", self.acknowledged_by);
  }
};

struct SafetyStatus {
  static constexpr std::string_view kind = "safety";

  std::vector<RuleStatus> rules;
  std::vector<Alarm> alarms;      ///< the most urgent first
  std::optional<Priority> sound;  ///< what should be sounding now
  std::optional<Duration> sound_paused_for;
  bool air_confirmed = false;  ///< the safe state has been read back and measured
  std::optional<Ending> ending;

  std::string attended_by;  ///< who is at a safety console, if the protocol needs one

  const Alarm* alarm(std::string_view name) const {
    for (const auto& candidate : alarms) {
      if (candidate.name == name) return &candidate;
    }
    return nullptr;
  }
  static void fields(auto& self, auto&& field) {
    field("rules", self.rules);
    field("alarms", self.alarms);
    field("sound", self.sound);
    field("sound_paused_for_s", self.sound_paused_for);
    field("air_confirmed", self.air_confirmed);
    field("attended_by", self.attended_by);
    field("ending", self.ending);
  }
};

struct ProcessEntry {
  std::string name;
  int pid = 0;
  int restarts = 0;

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("pid", self.pid);
    field("restarts", self.restarts);
  }
};

struct ProcessList {
  static constexpr std::string_view kind = "processes";

  std::vector<ProcessEntry> processes;

  static void fields(auto& self, auto&& field) { field("processes", self.processes); }
};

}  // namespace capnolab
