#pragma once

#include <deque>
#include <memory>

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
  bool may_leave(RunTime now) override;
  Duration orphan_grace() const override { return Agent::orphan_grace() + 500ms; }

 private:
  struct Landmark {
    double sample;
    RunTime time;
    double period_ns;
  };

  Surroundings surroundings(RunTime now) const;
  void publish(const std::vector<FeatureValue>& values);

  Shell& shell_;
  RigFeature spec_;
  const Rig& rig_;
  RunView beside_;
  std::unique_ptr<Feature> feature_;
  std::uint32_t epoch_ = 0;
  std::uint64_t next_index_ = 0;
  double pushed_ = 0;
  std::deque<Landmark> landmarks_;  // when recent blocks began
};

}  // namespace capnolab
