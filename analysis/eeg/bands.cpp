#include "analysis/eeg/bands.hpp"

#include <cmath>
#include <numbers>

#include "analysis/signal/describe.hpp"

namespace capnolab {

BandMeter::BandMeter(Hertz rate) : rate_(rate), taper_(2 * hop_at(rate)), fourier_(taper_.size()) {
  const auto size = static_cast<double>(taper_.size());
  for (std::size_t i = 0; i < taper_.size(); ++i)
    taper_[i] = 0.5 - 0.5 * std::cos(2 * std::numbers::pi * static_cast<double>(i) / size);
}

void BandMeter::add_segment(std::span<const double> microvolts, BandPowers& sums) {
  const double mean = mean_of(microvolts);
  for (std::size_t i = 0; i < taper_.size(); ++i)
    fourier_.signal()[i] = static_cast<float>((microvolts[i] - mean) * taper_[i]);
  fourier_.forward();
  const auto size = static_cast<double>(taper_.size());
  // Both sides of the spectrum, over the mean square of the taper, which is 3/8.
  const double scale = 2 / (0.375 * size * size);
  const auto bins = fourier_.bins();
  for (std::size_t band = 0; band < sums.size(); ++band) {
    const std::size_t first = std::lround(eeg_bands.at(band).from / rate_ * size);
    const std::size_t last = std::lround(eeg_bands.at(band).to / rate_ * size);
    double area = last + 1 < bins.size() ? 0 : missing;
    for (std::size_t bin = first; bin < last && !std::isnan(area); ++bin)
      area += (power_of(bins[bin]) + power_of(bins[bin + 1])) / 2;
    sums.at(band) += area * scale;
  }
}

BandPowers BandMeter::operator()(std::span<const double> microvolts) {
  const std::size_t hop = hop_at(rate_);
  const std::size_t segments = microvolts.size() / hop - 1;
  BandPowers powers{};
  for (std::size_t i = 0; i < segments; ++i) add_segment(microvolts.subspan(i * hop, 2 * hop), powers);
  for (double& power : powers) power /= static_cast<double>(segments);
  return powers;
}

}  // namespace capnolab
