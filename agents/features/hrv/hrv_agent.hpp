#pragma once

#include "agents/features/recent_steps.hpp"
#include "agents/heart/beat_sources.hpp"
#include "agents/heart/epoch_plan.hpp"
#include "agents/heart/pain_monitor.hpp"
#include "agents/plan.hpp"
#include "agents/rig.hpp"
#include "agents/shell/shell.hpp"

namespace capnolab {

extern const FeatureKind hrv_feature;

/// Flags beats, measures each minute of them and, with a model, raises the pain alert.
class HrvAgent final : public Agent {
 public:
  HrvAgent(Shell& shell, const Plan& plan, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime now) override;
  bool may_leave(RunTime now) override;
  Duration orphan_grace() const override { return Agent::orphan_grace() + 500ms; }

 private:
  void recall(const Path& folder);
  void take(const std::optional<BeatInterval>& interval);
  void close_epochs(RunTime now, RunTime heard_until);
  void forget_closed();
  void watch_for_pain(const PlannedEpoch& planned, const HrvEpoch& epoch, RunTime now);
  void publish(const std::string& stream, RunTime time, double value);

  Shell& shell_;
  const Rig& rig_;
  const RigFeature& spec_;
  std::optional<PainMonitor> pain_;
  RecentSteps steps_;
  IntervalScreen screen_;
  std::vector<BeatInterval> intervals_;  // from the last epoch that was closed
  Seconds last_heard_{-1};
  RunTime closed_until_ = RunTime::min();
  RunTime told_until_ = RunTime::min();  // by an earlier process of this name
  RunTime next_step_;
  bool threshold_told_ = false;
  bool alert_ = false;
};

}  // namespace capnolab
