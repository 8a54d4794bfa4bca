#pragma once

#include "analysis/heart/hrv.hpp"
#include "analysis/models/predictor.hpp"

namespace capnolab {

/// Scores one person's epochs against their own baseline epochs.
class PainMonitor {
 public:
  static constexpr std::size_t fewest_baselines = 3;

  explicit PainMonitor(Predictor predictor) : predictor_(std::move(predictor)) {}

  void add_baseline(const HrvEpoch& epoch);

  /// The model's mean over the epoch's differences from each baseline epoch. These two are missing until
  /// there are enough of those.
  Percent score(const HrvEpoch& epoch) const;

  /// Halfway from the highest score of a baseline epoch, against the others, to 100 %.
  Percent threshold() const;

 private:
  Percent mean_score(const std::vector<double>& features) const;

  Predictor predictor_;
  std::vector<std::vector<double>> baselines_;
};

}  // namespace capnolab
