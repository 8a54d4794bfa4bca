#pragma once

#include <span>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

/// Converters seldom reach the very last code.
inline constexpr double clipping_level = 0.999;

struct SoundLevel {
  Seconds end{};
  double dbfs = missing;  ///< RMS about the mean, against full scale; missing for digital silence
  Percent clipped;        ///< of the samples
};

/// Level and clipping over consecutive windows of sound that runs from -1 to 1.
class LevelMeter {
 public:
  LevelMeter(Hertz rate, Seconds window);
  std::vector<SoundLevel> push(std::span<const double> samples);

 private:
  Hertz rate_;
  long window_;
  long windows_ = 0;
  long count_ = 0;
  long clipped_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

}  // namespace capnolab
