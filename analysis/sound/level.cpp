#include "analysis/sound/level.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {
namespace {

constexpr double silence = 1e-12;  // a mean square 120 dB down, below anything that a live input gives

}  // namespace

LevelMeter::LevelMeter(Hertz rate, Seconds window)
    : rate_(rate), window_(std::max(1L, std::lround(rate.value * window.count()))) {}

std::vector<SoundLevel> LevelMeter::push(std::span<const double> samples) {
  std::vector<SoundLevel> levels;
  for (const double sample : samples) {
    sum_ += sample;
    squares_ += sample * sample;
    clipped_ += std::abs(sample) >= clipping_level ? 1 : 0;
    if (++count_ < window_) continue;

    const auto count = static_cast<double>(count_);
    const double power = squares_ / count - sum_ * sum_ / (count * count);
    levels.push_back({Seconds(static_cast<double>(++windows_) * count / rate_.value),
                      power > silence ? 10 * std::log10(power) : missing,
                      Percent{100 * static_cast<double>(clipped_) / count}});
    count_ = clipped_ = 0;
    sum_ = squares_ = 0;
  }
  return levels;
}

}  // namespace capnolab
