#include "orchestrator/schedule/typed_values.hpp"

#include <fmt/core.h>

#include "agents/pressure.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {

void TypedValues::note(const Reading& reading) {
  if (reading.signal == ambient_pressure_stream && !std::isnan(reading.value)) ambient_ = reading.value;
}

/// The CO2 limits scale with the pressures, so those are held to the protocol's ranges whenever they are
/// typed.
void TypedValues::check(const StreamInfo& stream, double value) const {
  const Measure typed{value, find_unit(stream.unit).value()};
  const auto refuse = [&](const Range& range) {
    throw InputError(fmt::format("{} is {}, and must be {}", stream.name, with_unit(value, stream.unit),
                                 range.describe()));
  };
  const auto possible = plausible_range(stream.name);
  if (possible && possible->least.unit.dimension == typed.unit.dimension &&
      !possible->holds(typed.in(possible->least.unit)))
    refuse(*possible);
  if (stream.name != ambient_pressure_stream && stream.name != suit_pressure_stream) return;
  const Range* missed = nullptr;
  for (const auto& step : protocol_.steps) {
    if (!step.reading || step.reading->signal != stream.name) continue;
    if (step.reading->range.holds(value)) return;
    missed = &step.reading->range;
  }
  if (missed != nullptr) refuse(*missed);
}

double TypedValues::enter(RunTime now, const std::string& signal, const Measure& typed) {
  if (!rig_.typed.contains(signal)) {
    std::vector<std::string> names;
    names.reserve(rig_.typed.size());
    for (const auto& [name, life] : rig_.typed) names.push_back(name);
    throw InputError(
        fmt::format("'{}' is not among the rig's typed signals; {}", signal, suggest(signal, names)));
  }
  const double value =
      typed_value(rig_, rig_.stream(signal)->info, typed, [&](const std::string&) { return ambient_; });
  check(rig_.stream(signal)->info, value);
  entries_[signal] = {value, now, now};
  note({signal, now, value});
  return value;
}

std::vector<Reading> TypedValues::step(RunTime now) {
  std::vector<Reading> readings;
  for (auto& [signal, entry] : entries_) {
    if (now < entry.due) continue;
    const auto& life = rig_.typed.at(signal);
    const bool expired = life && now - entry.entered > *life;
    readings.push_back({signal, now, expired ? missing : entry.value});
    entry.due = expired ? RunTime::max() : now + 1s;
  }
  return readings;
}

}  // namespace capnolab
