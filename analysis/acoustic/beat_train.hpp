#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

namespace capnolab {

struct BeatTrain {
  double score = -HUGE_VAL;        ///< up to a half for each sound that is where it should be
  std::vector<std::size_t> beats;  ///< in frames
};

/// The beats, about `period` frames apart, that best fit `evidence` of sound from 0 to 1. Each interval is
/// free to differ, since breathing can change them by half. With a `systole`, every beat has a second sound
/// that many frames after it. An interval pays `cost_of_change` times the squared logarithm of its ratio to
/// the period.
BeatTrain fit_beat_train(std::span<const double> evidence, double period, std::optional<std::size_t> systole,
                         double cost_of_change);

}  // namespace capnolab
