#include "analysis/signal/lomb_scargle.hpp"

#include <cmath>
#include <numbers>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

/// One sample, with its phase at the present frequency and the turn that takes that to the next.
struct Phasor {
  double value, cosine, sine, turn_cosine, turn_sine;
};

}  // namespace

std::vector<double> lomb_scargle(std::span<const double> seconds, std::span<const double> values,
                                 FrequencyGrid grid) {
  const double mean = mean_of(values);
  const auto count = static_cast<double>(values.size());
  std::vector<Phasor> phasors(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double per_hertz = 2 * std::numbers::pi * (seconds[i] - seconds[0]);
    const double start = per_hertz * grid.first.value;
    const double turn = per_hertz * grid.step.value;
    phasors[i] = {values[i] - mean, std::cos(start), std::sin(start), std::cos(turn), std::sin(turn)};
  }

  std::vector<double> powers(grid.count);
  for (double& power : powers) {
    double along = 0;
    double across = 0;
    double cosines = 0;
    double mixed = 0;
    for (auto& [value, cosine, sine, turn_cosine, turn_sine] : phasors) {
      along += value * cosine;
      across += value * sine;
      cosines += cosine * cosine;
      mixed += cosine * sine;
      const double turned = cosine * turn_cosine - sine * turn_sine;
      sine = cosine * turn_sine + sine * turn_cosine;
      cosine = turned;
    }
    // The least-squares fit of a cosine and a sine, which is what Scargle's time offset comes to.
    const double sines = count - cosines;
    const double determinant = cosines * sines - mixed * mixed;
    power = determinant > 1e-9 * count * count
                ? (sines * along * along - 2 * mixed * along * across + cosines * across * across) /
                      (2 * determinant)
                : (along * along + across * across) / (2 * count);
  }
  return powers;
}

}  // namespace capnolab
