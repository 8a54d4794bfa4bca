#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/yaml.hpp"

namespace capnolab {

struct Threshold {
  bool upper = true;       ///< met by values above the limit, not below it
  bool inclusive = false;  ///< also met by the limit itself
  Measure limit;

  /// Positive while the threshold is not met.
  double margin(double value) const { return upper ? limit.value - value : value - limit.value; }
  bool met_by(double value) const;
  std::string describe() const;
};

struct Range {
  Measure least;
  Measure most;

  bool holds(double value) const { return value >= least.value - 1e-9 && value <= most.value + 1e-9; }
  std::string describe() const {
    return "from " + with_unit(least.value, "") + " to " + with_unit(most.value, most.unit.name);
  }
};

/// A limit on one signal. Once fitted to a rig, all its measures are in that signal's unit.
struct Rule {
  std::string name;
  std::string where;  ///< file and line; empty for the rig's standing rules
  std::string signal;
  bool from_baseline = false;  ///< the threshold applies to the signal less its baseline
  std::string differs_from;    ///< or to its distance from this other signal
  Threshold threshold;
  std::optional<Threshold> warning;
  Duration persistence{};
  std::optional<Duration> stale_after;  ///< always present once fitted to a rig
  std::optional<Duration> frozen_after;
  std::optional<Range> plausible;
  Duration lag{};         ///< of the sensor behind the body
  Duration warn_ahead{};  ///< of the forecast time to the limit; zero for no such warning
  bool stops = true;
  bool example = false;  ///< a placeholder that a lab's medical monitor must replace
  std::string advice;

  std::string describe() const;
  /// Whether it stops the run when the participant's own CO2 climbs.
  bool is_co2_limit() const;
};

/// The keys that read_threshold takes: above, at_or_above, below, at_or_below.
std::vector<std::string> threshold_keys();
Threshold read_threshold(const YamlNode& node);
Rule read_rule(const YamlNode& node);

/// What a living person can show, for the signals that we know. Anything else is a sensor or unit fault.
std::optional<Range> plausible_range(std::string_view signal);

}  // namespace capnolab
