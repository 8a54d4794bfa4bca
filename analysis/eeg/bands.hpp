#pragma once

#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "analysis/sound/fourier.hpp"
#include "core/units.hpp"

namespace capnolab {

struct FrequencyBand {
  const char* name;
  Hertz from;
  Hertz to;
};

inline constexpr auto eeg_bands = std::to_array<FrequencyBand>({{"delta", {1}, {3}},
                                                                {"theta", {4}, {8}},
                                                                {"alpha", {8}, {12}},
                                                                {"beta", {13}, {30}},
                                                                {"gamma", {30}, {50}},
                                                                {"high_gamma", {50}, {100}}});

/// In square microvolts. A band that reaches over half the sample rate is missing.
using BandPowers = std::array<double, eeg_bands.size()>;
inline constexpr BandPowers no_powers{missing, missing, missing, missing, missing, missing};

/// The samples from one segment to the next, which is as near to a second as can be. A segment is two hops.
inline std::size_t hop_at(Hertz rate) { return std::lround(rate.value); }

/// But for a crystal's error.
inline bool is_same_rate(Hertz a, Hertz b) { return hop_at(a) == hop_at(b) && std::abs(a / b - 1) < 1e-3; }

/// Welch's method, with Hann segments that overlap by half.
class BandMeter {
 public:
  explicit BandMeter(Hertz rate);

  /// The mean over a whole number of hops, from two on. A missing sample leaves no power.
  BandPowers operator()(std::span<const double> microvolts);

 private:
  void add_segment(const float* samples);
  void add_two_segments(const float* samples);
  double area_of(const FrequencyBand& band) const;

  Hertz rate_;
  std::vector<float> taper_;
  Fourier one_;
  ComplexFourier two_;
  std::vector<float> centred_;
  std::vector<float> spectrum_;  // summed over the segments, up to the top band's edge
};

}  // namespace capnolab
