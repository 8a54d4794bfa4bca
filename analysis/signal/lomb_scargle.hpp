#pragma once

#include <span>
#include <vector>

#include "analysis/sound/fourier.hpp"
#include "core/units.hpp"

namespace capnolab {

/// Evenly spaced frequencies.
struct FrequencyGrid {
  Hertz first;
  Hertz step;
  std::size_t count = 0;

  Hertz at(std::size_t index) const { return first + step * static_cast<double>(index); }
};

/// The classical periodogram of values less their mean, taken at any times. It is not normalised: white noise
/// gives its own variance at every frequency.
std::vector<double> lomb_scargle(std::span<const double> seconds, std::span<const double> values,
                                 FrequencyGrid grid);

/// The same for windows of one length that are evenly sampled, where one FFT gives every sum. The grid's
/// step must divide both its first frequency and the rate, and be finer than a window resolves.
class EvenPeriodogram {
 public:
  EvenPeriodogram(Hertz rate, std::size_t count, FrequencyGrid grid);

  std::vector<double> lomb_scargle(std::span<const double> values);
  /// The plain one, of a short-time Fourier transform, on the same scale.
  std::vector<double> schuster(std::span<const double> values);

 private:
  std::span<const std::complex<float>> transform(std::span<const double> values);

  std::size_t count_;
  std::size_t first_bin_;
  Fourier fourier_;
  std::vector<double> cosines_;  // at each frequency, the sum over the samples of the cosine squared
  std::vector<double> mixed_;    // and of the cosine times the sine
};

}  // namespace capnolab
