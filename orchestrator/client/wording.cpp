#include "orchestrator/client/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"

namespace capnolab {

std::string describe(const GasMix& mix) {
  std::vector<std::string> parts;
  if (mix.has_co2()) parts.push_back(with_unit(mix.co2.value, "% CO2"));
  if (mix.o2) parts.push_back(with_unit(mix.o2->value, "% O2"));
  return fmt::format("{} at {}", parts.empty() ? "air" : join(parts, " and "),
                     with_unit(mix.flow.value, "L/min"));
}

std::optional<std::string> describe(const Event& event) {
  static const std::set<std::string> unshown{"run_started", "process_started", "instrument_identity",
                                             "step_ended",  "task_ended",      "gas_commanded",
                                             "abort"};
  if (unshown.contains(event.type)) return std::nullopt;
  const auto detail = [&](const char* key) {
    const auto found = event.details.find(key);
    return found == event.details.end() ? missing : found->second;
  };
  if (event.type == "gas_read_back") {
    GasMix mix{{detail("co2_pct")}, std::nullopt, {detail("flow_l_min")}};
    if (event.details.contains("o2_pct")) mix.o2 = Percent{detail("o2_pct")};
    return "gas: " + describe(mix);
  }
  if (event.type == "stop") return printable("STOPPED: " + event.text);
  if (event.type == "task_started") return printable("  task " + event.name);
  std::string line = event.type;
  std::replace(line.begin(), line.end(), '_', ' ');
  if (event.type == "alarm_raised") {
    line = detail("priority") == 3 ? "HIGH ALARM" : detail("priority") == 2 ? "ALARM" : "advisory";
    return printable(fmt::format("{}: {} [{}]", line, event.text, event.name));
  }
  if (!event.name.empty()) line += " " + event.name;
  if (!event.text.empty()) line += ": " + event.text;
  if (!event.who.empty()) line += " (" + event.who + ")";
  return printable(line);
}

}  // namespace capnolab
