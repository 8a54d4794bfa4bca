#include "orchestrator/safety/rule_watch.hpp"

#include <fmt/core.h>

namespace capnolab {
namespace {

/// On the wall: in a sped-up simulation, the time that a busy computer may take to pass a sample on.
constexpr Duration liveness_floor = 2s;

}  // namespace

RuleWatch::RuleWatch(Rule rule, Pace pace)
    : rule_(std::move(rule)),
      persistence_(rule_.differs_from.empty() || pace.speed <= 1
                       ? rule_.persistence
                       : pace.at_least(rule_.persistence, liveness_floor / 2)),
      stale_after_(pace.speed <= 1 ? rule_.stale_after.value()
                                   : pace.at_least(rule_.stale_after.value(), liveness_floor)),
      warning_hold_(std::max<Duration>(10s, stale_after_)),
      frozen_after_(rule_.frozen_after),
      reference_(rule_.from_baseline || !rule_.differs_from.empty() ? missing : 0) {}

double RuleWatch::judged(double value) const {
  return rule_.differs_from.empty() ? value - reference_ : std::abs(value - reference_);
}

void RuleWatch::take(RunTime now, const Reading& reading) {
  // A wrong clock must not make a sample stay fresh.
  const RunTime time = std::min(reading.time, now);
  if (reading.signal == rule_.differs_from && !std::isnan(reading.value)) {
    reference_ = reading.value;
    reference_time_ = time;
  }
  if (reading.signal != rule_.signal) return;
  const double value = reading.value;
  const bool beyond = rule_.threshold.met_by(judged(value));
  latest_ = value;
  // An implausible value beyond the limit is taken at its word, since that errs towards air.
  latest_good_ = !std::isnan(value) && (beyond || !rule_.plausible || rule_.plausible->holds(value));
  // A bad sample neither clears a rule nor restarts its persistence.
  if (!latest_good_) return;

  if (value != good_value_) unchanged_since_ = time;
  good_value_ = value;
  last_good_ = time;
  trend_.add(time, value);
  if (rule_.warning && rule_.warning->met_by(judged(value))) {
    last_warning_ = time;
    warning_value_ = value;
  }
  if (const auto left = forecast(); left && *left < rule_.warn_ahead) last_forecast_ = time;

  if (!beyond) beyond_since_.reset();
  if (beyond && !beyond_since_) beyond_since_ = time;
  tripped_ = beyond_since_ && time - *beyond_since_ >= persistence_;
  if (tripped_ && !unreported_trip_) unreported_trip_ = value;
  has_tripped_ = tripped_ || (has_tripped_ && rule_.stops);
}

std::string RuleWatch::signal_problem(RunTime now) const {
  if (last_good_ && now - *last_good_ <= stale_after_) {
    if (!frozen_after_ || *last_good_ - unchanged_since_ < *frozen_after_) return {};
    return fmt::format("frozen at {} for {}", with_unit(good_value_, rule_.threshold.limit.unit.name),
                       format_duration(*frozen_after_));
  }
  if (!latest_good_ && !std::isnan(latest_)) {
    return with_unit(latest_, rule_.threshold.limit.unit.name) +
           " is not plausible; check the sensor and its unit";
  }
  if (!last_good_) return "no valid reading yet";
  return "no valid reading for " + with_unit(to_seconds(stale_after_), "s");
}

bool RuleWatch::reference_is_stale(RunTime now) const {
  return !rule_.differs_from.empty() && (!reference_time_ || now - *reference_time_ > stale_after_);
}

std::optional<Duration> RuleWatch::forecast() const {
  const auto slope = trend_.slope();
  if (!slope || !armed() || !rule_.differs_from.empty()) return std::nullopt;
  return time_to_limit(rule_.threshold.margin(judged(good_value_)), rule_.threshold.upper ? *slope : -*slope,
                       rule_.lag);
}

std::string RuleWatch::describe(double value) const {
  const auto unit = rule_.threshold.limit.unit.name;
  if (unit.empty()) return rule_.signal + (value != 0 ? " is on" : " is off");
  std::string text = fmt::format("{} is {}", rule_.signal, with_unit(value, unit));
  if (rule_.from_baseline) text += fmt::format(", {:+.2f} from its baseline", value - reference_);
  if (!rule_.differs_from.empty()) text += fmt::format(" against {}", with_unit(reference_, unit));
  return text;
}

void RuleWatch::judge(RunTime now, std::vector<Finding>& findings) {
  const Priority priority = rule_.stops ? Priority::high : Priority::medium;
  const bool technical = rule_.where.empty() || !rule_.differs_from.empty();
  if (const auto trip = std::exchange(unreported_trip_, std::nullopt); trip || tripped_) {
    std::string text = describe(trip.value_or(good_value_));
    if (!rule_.threshold.limit.unit.name.empty()) text += fmt::format(" (limit: {})", rule_.describe());
    findings.push_back({rule_.name, priority, technical, text, rule_.stops, rule_.advice});
  }
  if (const auto problem = signal_problem(now); !problem.empty()) {
    findings.push_back(
        {"signal/" + rule_.signal, priority, true, rule_.signal + ": " + problem, rule_.stops});
  } else if (reference_is_stale(now)) {
    findings.push_back(
        {"signal/" + rule_.differs_from, priority, true,
         fmt::format("{}: no valid reading to compare {} with", rule_.differs_from, rule_.signal),
         rule_.stops});
  }
  // Warnings are held for a while, so that a value hovering at the level makes one alarm.
  if (last_warning_ && now - *last_warning_ <= warning_hold_) {
    findings.push_back(
        {"warning/" + rule_.name, rule_.stops ? Priority::medium : Priority::low, technical,
         fmt::format("{}, nearing the limit ({})", describe(warning_value_), rule_.describe())});
  }
  if (last_forecast_ && now - *last_forecast_ <= warning_hold_ && !has_tripped_) {
    findings.push_back({"forecast/" + rule_.name, Priority::low, technical,
                        fmt::format("on its present trend, {} meets its limit ({}) within {}", rule_.signal,
                                    rule_.describe(), format_duration(rule_.warn_ahead))});
  }
}

RuleStatus RuleWatch::status(RunTime now) const {
  RuleStatus status{rule_.name,       rule_.signal, std::string(rule_.threshold.limit.unit.name),
                    rule_.describe(), rule_.stops,  rule_.where.empty(),
                    rule_.example,    armed()};
  if (rule_.differs_from.empty()) status.limit = reference_ + rule_.threshold.limit.value;
  status.problem = signal_problem(now);
  if (status.problem.empty() && reference_is_stale(now))
    status.problem = "no valid reading of " + rule_.differs_from;
  if (status.problem.empty() && !latest_good_) status.problem = "the latest reading is not valid";
  if (!status.problem.empty()) return status;

  status.value = good_value_;
  status.margin = rule_.threshold.margin(judged(good_value_));
  // One step of a coarse signal, such as SpO2, would pass for a trend.
  if (rule_.warn_ahead > 0s) status.time_to_limit = forecast();
  const bool warned = rule_.warning && rule_.warning->met_by(judged(good_value_));
  status.state = !armed()        ? RuleState::unarmed
                 : beyond_since_ ? RuleState::beyond
                 : warned        ? RuleState::warning
                                 : RuleState::ok;
  return status;
}

}  // namespace capnolab
