#include "agents/features/feature_agent.hpp"

namespace capnolab {

FeatureAgent::FeatureAgent(Shell& shell, RigFeature feature, MmHg ambient_pressure)
    : shell_(shell), spec_(std::move(feature)), ambient_pressure_(ambient_pressure) {
  shell.bus().follow(spec_.input.source, topic_prefix(data_kind, spec_.input.info.name));
}

void FeatureAgent::receive(RunTime /*now*/, const Message& message) {
  const Header& header = message.header;
  const bool follows_on = feature_ && header.epoch == epoch_ && header.index == next_index_ &&
                          (header.flags & Header::after_break) == 0;
  if (!follows_on) {
    if (feature_) publish(feature_->finish());
    feature_ = spec_.kind->make(spec_.input.info, ambient_pressure_);
    pushed_ = 0;
    landmarks_.clear();
  }
  epoch_ = header.epoch;
  next_index_ = header.index + message.frames();
  landmarks_.push_back({pushed_, message.time(), header.period_ns});
  while (message.time() - landmarks_.front().time > 2min) landmarks_.pop_front();
  pushed_ += static_cast<double>(message.frames());
  publish(feature_->push(message.values()));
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
    const RunTime stamp = block->time + Duration(std::llround((sample - block->sample) * block->period_ns));
    shell_.keep(spec_.kind->outputs.at(output), {stamp}, {&value, 1});
  }
}

}  // namespace capnolab
