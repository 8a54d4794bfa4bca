#include "agents/features/feature_agent.hpp"
#include "agents/pressure.hpp"

namespace capnolab {

FeatureAgent::FeatureAgent(Shell& shell, RigFeature feature, const Rig& rig)
    : shell_(shell), spec_(std::move(feature)), rig_(rig) {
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
  const Header& header = message.header;
  const bool follows_on = feature_ && header.epoch == epoch_ && header.index == next_index_ &&
                          (header.flags & Header::after_break) == 0;
  if (!follows_on) {
    if (feature_) publish(feature_->finish());
    feature_ = spec_.kind->make(spec_.input.info);
    pushed_ = 0;
    landmarks_.clear();
  }
  epoch_ = header.epoch;
  next_index_ = header.index + message.frames();
  landmarks_.push_back({pushed_, message.time(), header.period_ns});
  while (message.time() - landmarks_.front().time > 2min) landmarks_.pop_front();
  pushed_ += static_cast<double>(message.frames());
  publish(feature_->push(message.values(), surroundings(now)));
}

bool FeatureAgent::may_leave(RunTime /*now*/) {
  if (feature_) publish(feature_->finish());
  return true;
}

void FeatureAgent::publish(const std::vector<FeatureValue>& values) {
  for (const auto& [output, time, value] : values) {
    const double sample = time.count() * spec_.input.info.rate.value;
    auto block = landmarks_.rbegin();
    while (block->sample > sample && std::next(block) != landmarks_.rend()) ++block;
    // A block's own period may be catching up with its clock, and holds for that block alone.
    const double period_ns = sample < block->sample ? 1e9 / spec_.input.info.rate.value : block->period_ns;
    const RunTime stamp = block->time + Duration(std::llround((sample - block->sample) * period_ns));
    shell_.keep(spec_.kind->outputs.at(output), {stamp}, {&value, 1});
  }
}

}  // namespace capnolab
