#pragma once

#include "agents/features/recent_steps.hpp"
#include "agents/models/model_file.hpp"
#include "agents/plan.hpp"
#include "agents/rig.hpp"
#include "agents/shell/shell.hpp"

namespace capnolab {

extern const FeatureKind hypercapnia_feature;

/// Listens to the breath. Every ten seconds it publishes how far that is from the baseline, and with a model,
/// the CO2 level that it sounds like. The schedule tells it only when to take the baseline and when people
/// read.
class HypercapniaAgent final : public Agent {
 public:
  HypercapniaAgent(Shell& shell, const Plan& plan, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime /*now*/) override { return RunTime::max(); }

 private:
  void recall(const Path& recording);
  void listen(const SampleBlock& block);
  void judge(const Clip& clip);
  void publish(RunTime time, double divergence, double estimate);

  Shell& shell_;
  const Rig& rig_;
  Hertz rate_;
  std::optional<Model> model_;
  RecentSteps steps_;
  std::optional<Clip> clip_;
  std::vector<double> baseline_;
  std::string last_refusal_;
};

}  // namespace capnolab
