#include "orchestrator/protocol/rule.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace capnolab {
namespace {

/// In binary, 60.1 - 40.1 is a little over 20. No instrument resolves this much.
constexpr double rounding = 1e-6;

bool is_body_co2(std::string_view signal) {
  return signal == "tcpco2" || signal == "etco2" || signal == "cart_etco2";
}

/// A bare number is a limit only for a switch, so a forgotten unit is never taken as the signal's own.
Measure read_limit(const YamlNode& node, const YamlNode& owner) {
  const std::string& signal = owner.at("signal").name();
  if (const auto known = plausible_range(signal)) return node.measure(known->least.unit.dimension);
  const Measure limit = node.measure();
  if (limit.unit.dimension == Dimension::count && !signal.ends_with("_switch")) {
    node.fail(fmt::format("'{}' has no unit: add the unit of {}", node.text(), signal));
  }
  return limit;
}

Range read_range(const YamlNode& node, Dimension dimension) {
  node.allow_keys({"from", "to"});
  const Range range{node.at("from").measure(dimension), node.at("to").measure(dimension)};
  if (range.least.base() >= range.most.base()) node.fail("'from' must be less than 'to'");
  return range;
}

}  // namespace

bool Threshold::met_by(double value) const {
  return inclusive ? margin(value) <= rounding : margin(value) < -rounding;
}

std::string Threshold::describe() const {
  return fmt::format("{}{} {}", inclusive ? "at or " : "", upper ? "above" : "below",
                     with_unit(limit.value, limit.unit.name));
}

std::string Rule::describe() const {
  std::string text = threshold.describe();
  if (from_baseline) text = (threshold.upper ? "rise " : "change ") + text;
  if (!differs_from.empty()) text = fmt::format("difference from {} {}", differs_from, text);
  if (persistence > 0s) text += " for " + with_unit(to_seconds(persistence), "s");
  return text;
}

bool Rule::is_co2_limit() const {
  return stops && threshold.upper && differs_from.empty() && is_body_co2(signal);
}

std::vector<std::string> threshold_keys() { return {"above", "at_or_above", "below", "at_or_below"}; }

Threshold read_threshold(const YamlNode& node) {
  std::optional<Threshold> threshold;
  for (const auto& key : threshold_keys()) {
    const auto* limit = node.find(key);
    if (limit == nullptr) continue;
    if (threshold) limit->fail("there is a limit here already; give each limit an entry of its own");
    threshold = Threshold{key.ends_with("above"), key.starts_with("at_"), read_limit(*limit, node)};
  }
  if (!threshold) node.fail("the limit is missing; add one of: " + join(threshold_keys(), ", "));
  return *threshold;
}

Rule read_rule(const YamlNode& node) {
  auto keys = threshold_keys();
  keys.insert(keys.end(), {"name", "signal", "from_baseline", "differs_from", "warn", "for", "stale_after",
                           "frozen_after", "plausible", "lag", "warn_ahead", "action", "example", "advice"});
  node.allow_keys(keys);
  Rule rule{node.at("name").name(), node.where(), node.at("signal").name()};
  rule.threshold = read_threshold(node);
  const Unit unit = rule.threshold.limit.unit;
  rule.from_baseline = node.flag_or("from_baseline", false);
  if (const auto* other = node.find("differs_from")) {
    rule.differs_from = other->name();
    if (rule.from_baseline || !rule.threshold.upper) other->fail("goes only with 'above' or 'at_or_above'");
  }
  if (rule.from_baseline && (rule.threshold.limit.value > 0) != rule.threshold.upper) {
    node.at("from_baseline").fail("write a rise as 'above: 20 mmHg', and a fall as 'below: -10 mmHg'");
  }
  if (const auto* warn = node.find("warn")) {
    rule.warning = Threshold{rule.threshold.upper, true, warn->measure(unit.dimension)};
    if (rule.threshold.margin(rule.warning->limit.in(unit)) <= 0)
      warn->fail(rule.threshold.upper ? "must be below the limit" : "must be above the limit");
  }
  if (const auto* action = node.find("action")) rule.stops = action->choice({"stop", "alarm"}) == 0;
  rule.persistence = node.duration_or("for", 0s);
  if (const auto* stale = node.find("stale_after")) rule.stale_after = stale->positive_duration();
  if (const auto* frozen = node.find("frozen_after")) rule.frozen_after = frozen->positive_duration();
  const auto* plausible = node.find("plausible");
  rule.plausible =
      plausible != nullptr ? read_range(*plausible, unit.dimension) : plausible_range(rule.signal);
  rule.example = node.flag_or("example", false);
  rule.advice = node.text_or("advice", "");

  const bool co2 = rule.is_co2_limit();
  rule.lag = node.duration_or("lag", rule.signal == "tcpco2" ? 45s : 0s);
  rule.warn_ahead = node.duration_or("warn_ahead", co2 ? 60s : 0s);
  if (co2) {
    // A slip of the finger must not turn the one limit that matters into no limit at all.
    if (rule.threshold.limit.base() > (rule.from_baseline ? 60 : 100)) {
      node.fail(
          fmt::format("{} is too high to protect anyone; check the number and its unit", rule.describe()));
    }
    if (rule.persistence > 60s || rule.stale_after > 60s) node.fail("a CO2 limit may wait at most 60 s");
    if (!rule.frozen_after) rule.frozen_after = 5min;
  }
  return rule;
}

std::optional<Range> plausible_range(std::string_view signal) {
  const auto range = [](const char* least, const char* most) {
    return Range{parse_measure(least), parse_measure(most)};
  };
  if (is_body_co2(signal)) return range("15 mmHg", "200 mmHg");
  if (signal == "metabolic_rate") return range("100 BTU/h", "10000 BTU/h");
  if (signal == "ambient_pressure") return range("100 mmHg", "8000 mmHg");
  if (signal == "cuff_systolic") return range("50 mmHg", "260 mmHg");
  if (signal == "spo2") return range("30 %", "100 %");
  if (signal == "heart_rate" || signal == "pulse_rate") return range("20 bpm", "300 bpm");
  return std::nullopt;
}

}  // namespace capnolab
