#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "analysis/sound/fourier.hpp"
#include "core/units.hpp"

namespace capnolab {

/// Power in dB against full scale, in bands spaced evenly in pitch from 100 Hz to 10 kHz.
using Spectrum = std::array<float, 32>;

class Spectrogram {
 public:
  static constexpr Seconds interval{0.125};

  explicit Spectrogram(Hertz rate);

  /// Each spectrum is the mean over one interval, and comes with the position of the sample that completed
  /// it.
  std::vector<std::pair<std::size_t, Spectrum>> push(std::span<const double> samples);
  /// From 0 at the foot of the lowest band to 1 at the top of the highest.
  static double height_of(Hertz frequency);

 private:
  void add_frame();

  Hertz rate_;
  std::vector<double> window_;
  std::unique_ptr<Fourier> fourier_;
  std::vector<double> power_;
  std::size_t filled_ = 0;
  int frames_ = 0;
  double since_last_ = 0;
};

}  // namespace capnolab
