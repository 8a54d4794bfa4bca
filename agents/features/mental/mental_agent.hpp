#pragma once

#include <deque>
#include <optional>

#include "agents/mental/mental_model.hpp"
#include "agents/plan.hpp"
#include "agents/rig.hpp"
#include "agents/shell/shell.hpp"

namespace capnolab {

extern const FeatureKind mental_feature;

/// Judges each electrode's contact once a second and, with a model, gives the person's three scores.
class MentalAgent final : public Agent {
 public:
  MentalAgent(Shell& shell, const Plan& plan, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime now) override;
  void report(Heartbeat& heartbeat) const override;
  bool may_leave(RunTime now) override;
  Duration orphan_grace() const override { return Agent::orphan_grace() + 500ms; }

 private:
  void take(const EegSegment& segment);
  void score_next();
  void publish(const char* stream, Seconds time, std::span<const double> values);

  Shell& shell_;
  const Rig& rig_;
  std::optional<MentalModel> model_;
  std::optional<Cleaner> cleaner_;
  EegSegmenter segmenter_;
  HeartHistory heart_;
  std::map<std::string, Seconds, std::less<>> heard_until_;  // for each stream of the heart
  std::deque<EegSlice> waiting_;                             // for the heart to catch up
  TrailingWindow trailing_;
  std::vector<int> seconds_lost_;  // of each channel, in a row
};

}  // namespace capnolab
