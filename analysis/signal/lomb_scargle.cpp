#include "analysis/signal/lomb_scargle.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

/// One sample, with its phase at the present frequency and the turn that takes that to the next.
struct Phasor {
  double value, cosine, sine, turn_cosine, turn_sine;
};

/// The least-squares fit of a cosine and a sine, which is what Scargle's time offset comes to. The sums are
/// of the value times the cosine and the sine, of the cosine squared, and of the cosine times the sine.
double fitted_power(double along, double across, double cosines, double mixed, double count) {
  const double sines = count - cosines;
  const double determinant = cosines * sines - mixed * mixed;
  if (determinant <= 1e-9 * count * count) return (along * along + across * across) / (2 * count);
  return (sines * along * along - 2 * mixed * along * across + cosines * across * across) / (2 * determinant);
}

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
    power = fitted_power(along, across, cosines, mixed, count);
  }
  return powers;
}

EvenPeriodogram::EvenPeriodogram(Hertz rate, std::size_t count, FrequencyGrid grid)
    : count_(count),
      first_bin_(std::lround(grid.first / grid.step)),
      fourier_(std::lround(rate / grid.step)) {
  for (std::size_t i = 0; i < grid.count; ++i) {
    const std::complex turn = std::polar(1.0, 2 * std::numbers::pi * (grid.at(i) / rate));
    std::complex phasor = 1.0;
    double& cosines = cosines_.emplace_back();
    double& mixed = mixed_.emplace_back();
    for (std::size_t sample = 0; sample < count; ++sample, phasor *= turn) {
      cosines += phasor.real() * phasor.real();
      mixed += phasor.real() * phasor.imag();
    }
  }
}

std::span<const std::complex<float>> EvenPeriodogram::transform(std::span<const double> values) {
  if (values.size() != count_) throw std::invalid_argument("the window is not of the periodogram's length");
  const double mean = mean_of(values);
  std::ranges::transform(values, fourier_.signal().first(count_).begin(),
                         [&](double value) { return static_cast<float>(value - mean); });
  fourier_.forward();
  return fourier_.bins().subspan(first_bin_, cosines_.size());
}

std::vector<double> EvenPeriodogram::lomb_scargle(std::span<const double> values) {
  const auto bins = transform(values);
  std::vector<double> powers(bins.size());
  for (std::size_t i = 0; i < powers.size(); ++i)
    powers[i] =
        fitted_power(bins[i].real(), -bins[i].imag(), cosines_[i], mixed_[i], static_cast<double>(count_));
  return powers;
}

std::vector<double> EvenPeriodogram::schuster(std::span<const double> values) {
  const auto bins = transform(values);
  std::vector<double> powers(bins.size());
  std::ranges::transform(bins, powers.begin(), [&](std::complex<float> bin) {
    return power_of(bin) / static_cast<double>(count_);
  });
  return powers;
}

}  // namespace capnolab
