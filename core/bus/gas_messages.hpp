#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/gas.hpp"
#include "core/time.hpp"

// The two keys that gas needs, and the blender's answer.
namespace capnolab {

/// On the wall clock, at any speed.
inline constexpr Duration key_renewal = 100ms;
inline constexpr Duration key_life = 1s;

enum class Outcome { completed, terminated, aborted, interrupted, refused };
constexpr auto enum_names(Outcome) {
  return std::array{"completed", "terminated", "aborted", "interrupted", "refused"};
}

struct Ending {
  Outcome outcome = Outcome::terminated;
  std::string cause;  ///< the rule or alarm, by name
  std::string reason;
  std::string who;
  RunTime time;

  bool operator==(const Ending&) const = default;
  static void fields(auto& self, auto&& field) {
    field("outcome", self.outcome);
    field("cause", self.cause);
    field("reason", self.reason);
    field("who", self.who);
    field("time_s", self.time);
  }
};

enum class RunState { preflight, running, paused, recovery, closing, debrief, finished };
constexpr auto enum_names(RunState) {
  return std::array{"preflight", "running", "paused", "recovery", "closing", "debrief", "finished"};
}

/// The scheduler's key.
struct Setpoint {
  static constexpr std::string_view kind = "setpoint";

  RunTime until;
  std::optional<GasMix> mix;  ///< absent: the safe state
  RunState state = RunState::preflight;
  std::size_t step = 0;
  Duration extension{};                     ///< that operators have added to this step
  std::map<std::string, double> baselines;  ///< by signal, in its unit
  std::optional<Ending> ending;

  bool operator==(const Setpoint&) const = default;
  static void fields(auto& self, auto&& field) {
    field("until_s", self.until);
    field("mix", self.mix);
    field("state", self.state);
    field("step", self.step);
    field("extension_s", self.extension);
    field("baselines", self.baselines);
    field("ending", self.ending);
  }
};

/// The safety monitor's key.
struct Permit {
  static constexpr std::string_view kind = "permit";

  RunTime until;
  std::optional<GasMix> mix;  ///< the one mix that is allowed besides the safe state
  bool revoked = false;       ///< for good

  static void fields(auto& self, auto&& field) {
    field("until_s", self.until);
    field("mix", self.mix);
    field("revoked", self.revoked);
  }
};

struct GasReport {
  static constexpr std::string_view kind = "gas";

  GasMix commanded;
  bool safe = true;  ///< `commanded` is the safe state
  bool read_back = false;
  std::optional<RunTime> polled;  ///< when the blender last answered
  std::optional<Percent> co2;
  std::optional<LitresPerMinute> flow;
  std::string fault;
  std::string locked;  ///< why the agent will give nothing but the safe state again; empty until then

  bool operator==(const GasReport&) const = default;
  static void fields(auto& self, auto&& field) {
    field("commanded", self.commanded);
    field("safe", self.safe);
    field("read_back", self.read_back);
    field("polled_s", self.polled);
    field("co2_pct", self.co2);
    field("flow_l_min", self.flow);
    field("fault", self.fault);
    field("locked", self.locked);
  }
};

}  // namespace capnolab
