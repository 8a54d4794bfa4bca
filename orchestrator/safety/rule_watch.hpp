#pragma once

#include <optional>
#include <string>
#include <vector>

#include "orchestrator/protocol/experiment.hpp"
#include "orchestrator/safety/finding.hpp"
#include "orchestrator/safety/trend.hpp"

namespace capnolab {

/// Judges one rule. Every sample is judged as it comes, so one beyond the limit counts even if a better one
/// follows in the same step.
class RuleWatch {
 public:
  RuleWatch(Rule rule, Pace pace);

  const Rule& rule() const { return rule_; }
  /// Takes readings of any signal, and passes over those that it does not need.
  void take(RunTime now, const Reading& reading);
  void set_baseline(double value) { reference_ = value; }
  bool armed() const { return !std::isnan(reference_); }

  /// Adds what is wrong now, and any trip since the last call.
  void judge(RunTime now, std::vector<Finding>& findings);
  RuleStatus status(RunTime now) const;

 private:
  double judged(double value) const;
  std::string signal_problem(RunTime now) const;
  bool reference_is_stale(RunTime now) const;
  std::optional<Duration> forecast() const;
  std::string describe(double value) const;

  Rule rule_;
  Duration persistence_;
  Duration stale_after_;
  Duration warning_hold_;
  std::optional<Duration> frozen_after_;

  double reference_;  // zero, the baseline or the other signal; missing until the rule is armed
  std::optional<RunTime> reference_time_;  // of the other signal
  double latest_ = missing;                // as it came
  bool latest_good_ = false;
  std::optional<RunTime> last_good_;
  double good_value_ = missing;
  RunTime unchanged_since_;
  std::optional<RunTime> beyond_since_;
  bool tripped_ = false;
  bool has_tripped_ = false;  // once a rule has stopped the run, forecasting that is only noise
  std::optional<double> unreported_trip_;
  std::optional<RunTime> last_warning_;
  double warning_value_ = missing;
  std::optional<RunTime> last_forecast_;
  Trend trend_;
};

}  // namespace capnolab
