#include "analysis/eeg/bands.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

// The loops go by pointer, since a bounds check would keep them from being vectorised.

namespace capnolab {
namespace {

std::size_t bin_of(Hertz frequency, Hertz rate) {
  return std::lround(frequency / rate * static_cast<double>(2 * hop_at(rate)));
}

}  // namespace

BandMeter::BandMeter(Hertz rate)
    : rate_(rate),
      taper_(2 * hop_at(rate)),
      one_(taper_.size()),
      two_(taper_.size()),
      spectrum_(std::min(hop_at(rate), bin_of(eeg_bands.back().to, rate) + 1)) {
  const auto size = static_cast<double>(taper_.size());
  for (std::size_t i = 0; i < taper_.size(); ++i)
    taper_[i] =
        static_cast<float>(0.5 - 0.5 * std::cos(2 * std::numbers::pi * static_cast<double>(i) / size));
}

void BandMeter::add_segment(const float* samples) {
  std::transform(taper_.begin(), taper_.end(), samples, one_.signal().begin(), std::multiplies());
  one_.forward();
  std::transform(spectrum_.begin(), spectrum_.end(), one_.bins().begin(), spectrum_.begin(),
                 [](float sum, const std::complex<float>& bin) { return sum + power_of(bin); });
}

/// One is the real part and the next the imaginary. Their powers add up to the mean of a bin's and its
/// mirror's.
void BandMeter::add_two_segments(const float* samples) {
  const std::size_t size = taper_.size();
  const float* taper = taper_.data();
  auto* parts = reinterpret_cast<float*>(two_.signal().data());
  for (std::size_t i = 0; i < size; ++i) {
    parts[2 * i] = samples[i] * taper[i];
    parts[2 * i + 1] = samples[i + size / 2] * taper[i];
  }
  two_.forward();
  const std::complex<float>* bins = two_.bins().data();
  float* sums = spectrum_.data();
  for (std::size_t bin = 1; bin < spectrum_.size(); ++bin)
    sums[bin] += (power_of(bins[bin]) + power_of(bins[size - bin])) / 2;
}

double BandMeter::area_of(const FrequencyBand& band) const {
  const std::size_t first = bin_of(band.from, rate_);
  const std::size_t last = bin_of(band.to, rate_);
  if (last >= spectrum_.size()) return missing;
  return std::accumulate(&spectrum_[first + 1], &spectrum_[last], (spectrum_[first] + spectrum_[last]) / 2.0);
}

BandPowers BandMeter::operator()(std::span<const double> microvolts) {
  const std::size_t hop = taper_.size() / 2;
  const std::size_t segments = microvolts.size() / hop - 1;
  // The taper keeps a constant below the lowest band, so no mean is needed. An offset would only cost
  // precision.
  centred_.resize(microvolts.size());
  std::ranges::transform(microvolts, centred_.begin(),
                         [offset = microvolts[microvolts.size() / 2]](double sample) {
                           return static_cast<float>(sample - offset);
                         });
  std::ranges::fill(spectrum_, 0.0F);
  for (std::size_t i = 0; i + 1 < segments; i += 2) add_two_segments(&centred_[i * hop]);
  if (segments % 2 == 1) add_segment(&centred_[(segments - 1) * hop]);

  // Both sides of the spectrum, over the mean square of the taper, which is 3/8.
  const double scale = 2 / (0.375 * static_cast<double>(taper_.size() * taper_.size() * segments));
  BandPowers powers{};
  std::ranges::transform(eeg_bands, powers.begin(),
                         [&](const FrequencyBand& band) { return scale * area_of(band); });
  return powers;
}

}  // namespace capnolab
