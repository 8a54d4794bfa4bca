#include "orchestrator/protocol/test_point.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace capnolab {

std::optional<Duration> standard_recording_time(std::optional<Watts> workload) {
  // Half a percent of grace, since 586 W and 880 W are how people round 2000 and 3000 BTU/h.
  const auto within = [&](const char* limit) { return *workload <= parse_quantity<Watts>(limit) * 1.005; };
  if (!workload) return 6min;
  if (within("2000 BTU/h")) return 4min;
  return within("3000 BTU/h") ? std::optional<Duration>(2min) : std::nullopt;
}

std::vector<Step> read_test_point(const YamlNode& node, const std::string& name) {
  node.allow_keys({"workload", "within", "steady_for", "timeout", "duration"});
  const YamlNode& workload = node.at("workload");
  PointSpec point{name};
  WaitSpec wait{.signal = metabolic_rate_stream,
                .persistence = node.duration_or("steady_for", standard_steady_time)};
  const auto* within = node.find("within");
  wait.band = Band{within != nullptr ? within->quantity(Percent{1}, Percent{100}) : standard_steady_band};
  if (lower_case(trim(workload.text())) != "rest") {
    point.workload = workload.quantity(Watts{30}, Watts{2000});
    wait.band->target = workload.measure();
  }
  const auto standard = standard_recording_time(point.workload);
  if (!standard && node.find("duration") == nullptr)
    workload.fail("the procedure gives no recording time above 3000 BTU/h; add a 'duration'");

  std::vector<Step> steps(3, Step{.where = node.where(), .point = point});
  steps[0].name = name + "-steady";
  steps[0].wait = wait;
  steps[0].duration = node.duration_or("timeout", 60min);
  steps[0].longest_extension = 60min;
  if (steps[0].duration <= wait.persistence || steps[0].duration > 24h)
    node.fail("'timeout' must be longer than 'steady_for', and at most 24 h");
  steps[1].name = name;
  steps[1].point->part = PointPart::recording;
  steps[1].duration = node.duration_or("duration", standard.value_or(0s));
  steps[1].longest_extension = 30min;
  steps[1].instructions = "Face forward and breathe normally. Do not talk or turn your head.";
  if (steps[1].duration < 10s || steps[1].duration > 1h) node.fail("'duration' must be from 10 s to 1 h");
  steps[2].name = name + "-check";
  steps[2].point->part = PointPart::check;
  steps[2].confirm = fmt::format("The record of {} is good. If it is not, repeat the point.", name);
  return steps;
}

}  // namespace capnolab
