#pragma once

#include <memory>

#include "agents/features/stream_times.hpp"
#include "agents/rig.hpp"
#include "agents/run_view.hpp"
#include "agents/shell/shell.hpp"

namespace capnolab {

/// Runs one Feature on a live stream, and publishes its values on the run clock.
class FeatureAgent final : public Agent {
 public:
  FeatureAgent(Shell& shell, RigFeature feature, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime /*now*/) override { return RunTime::max(); }
  void report(Heartbeat& heartbeat) const override;
  bool may_leave(RunTime now) override;
  Duration orphan_grace() const override { return Agent::orphan_grace() + 500ms; }

 private:
  Surroundings surroundings(RunTime now) const;
  void publish(const std::vector<FeatureValue>& values);

  Shell& shell_;
  RigFeature spec_;
  const Rig& rig_;
  RunView beside_;
  std::unique_ptr<Feature> feature_;
  StreamTimes times_;
  std::string trouble_;
};

}  // namespace capnolab
