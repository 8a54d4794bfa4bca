#include "agents/features/feature_agent.hpp"

#include <algorithm>
#include <cmath>

#include "agents/pressure.hpp"

namespace capnolab {

FeatureAgent::FeatureAgent(Shell& shell, RigFeature feature, const Rig& rig)
    : shell_(shell), spec_(std::move(feature)), rig_(rig), times_(spec_.input.info.rate) {
  shell.bus().follow(spec_.input.source, topic_prefix(data_kind, spec_.input.info.name));
  for (const auto& stream : rig.streams) {
    const std::string& name = stream.info.name;
    if (name == ambient_pressure_stream || name == suit_pressure_stream ||
        spec_.kind->side_inputs.contains(name)) {
      shell.bus().follow(stream.source, topic_prefix(data_kind, name));
    }
  }
}

Surroundings FeatureAgent::surroundings(RunTime now) const {
  const ValueOf value_of = [&](const std::string& name) -> std::optional<double> {
    const auto heard = beside_.readings.find(name);
    if (heard == beside_.readings.end()) return std::nullopt;
    return heard->second.newer_than(now - rig_.pace.at_least(10s, 3s)) ? heard->second.value : missing;
  };
  Surroundings around{total_pressure(rig_, value_of)};
  for (const auto& [name, dimension] : spec_.kind->side_inputs) {
    around.side[name] =
        value_of(name).value_or(missing) * find_unit(rig_.stream(name)->info.unit).value().in_base;
  }
  return around;
}

void FeatureAgent::receive(RunTime now, const Message& message) {
  if (message.subject() != spec_.input.info.name) return beside_.take(message);
  if (!times_.follows_on(message)) {
    if (feature_) publish(feature_->finish());
    feature_ = spec_.kind->make(spec_.input.info);
  }
  times_.take(message);
  const auto values = feature_->push(message.values(), surroundings(now));
  publish(values);
  // A feature that is new after a gap has no trouble yet, which does not show that the old one is over.
  const std::string trouble = feature_->trouble();
  if (trouble.empty() &&
      std::ranges::all_of(values, [](const FeatureValue& each) { return std::isnan(each.value); }))
    return;
  if (std::exchange(trouble_, trouble) != trouble)
    shell_.keep(Event{trouble.empty() ? "signal_found" : "signal_withheld", spec_.kind->name, trouble}, now);
}

void FeatureAgent::report(Heartbeat& heartbeat) const {
  if (!trouble_.empty()) heartbeat.trouble = Trouble{trouble_};
}

bool FeatureAgent::may_leave(RunTime /*now*/) {
  if (feature_) publish(feature_->finish());
  return true;
}

void FeatureAgent::publish(const std::vector<FeatureValue>& values) {
  for (const auto& [output, time, value] : values)
    shell_.keep(spec_.outputs.at(output), {times_.at(time)}, {&value, 1});
}

}  // namespace capnolab
