#include "analysis/sound/resample.hpp"

#include <soxr.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "analysis/sound/level.hpp"

namespace capnolab {

std::vector<float> to_sound_rate(std::span<const float> samples, Hertz rate) {
  if (rate == sound_rate || samples.empty()) return {samples.begin(), samples.end()};
  std::vector<float> result(std::lround(static_cast<double>(samples.size()) * (sound_rate / rate)));
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);
  const char* error = soxr_oneshot(rate.value, sound_rate.value, 1, samples.data(), samples.size(), nullptr,
                                   result.data(), result.size(), nullptr, nullptr, &quality, nullptr);
  if (error != nullptr) throw std::runtime_error(std::string("cannot resample: ") + error);
  return result;
}

Percent clipped_share(std::span<const float> samples) {
  if (samples.empty()) return {};
  const auto [least, most] = std::ranges::minmax(samples);
  // A stage before the converter may have a lower ceiling. Faint sound meets its own peak by rounding alone.
  const auto is_clipped = [lowest = least, highest = most](float sample) {
    return std::abs(sample) >= clipping_level ||
           (std::abs(sample) > 0.05F && (sample == lowest || sample == highest));
  };
  const auto count = std::max(0L, std::count_if(samples.begin(), samples.end(), is_clipped) - 2);
  return {100 * static_cast<double>(count) / static_cast<double>(samples.size())};
}

}  // namespace capnolab
