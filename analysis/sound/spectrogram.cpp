#include "analysis/sound/spectrogram.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace capnolab {
namespace {

constexpr double lowest_hz = 100;
constexpr double highest_hz = 10'000;

}  // namespace

Spectrogram::Spectrogram(Hertz rate)
    : rate_(rate),
      window_(std::bit_floor(static_cast<std::size_t>(std::max(16.0, rate.value * 0.06)))),
      fourier_(std::make_unique<Fourier>(window_.size())),
      power_(fourier_->bins().size()) {
  const auto size = static_cast<double>(window_.size());
  for (std::size_t i = 0; i < window_.size(); ++i) {
    // A Hann window, scaled so that the bins add up to the signal's mean square.
    window_[i] =
        (1 - std::cos(2 * std::numbers::pi * static_cast<double>(i) / size)) * std::sqrt(4.0 / 3) / size;
  }
}

double Spectrogram::height_of(Hertz frequency) {
  return std::log(frequency.value / lowest_hz) / std::log(highest_hz / lowest_hz);
}

void Spectrogram::add_frame() {
  fourier_->forward();
  for (std::size_t i = 0; i < power_.size(); ++i) power_[i] += power_of(fourier_->bins()[i]);
  filled_ = 0;
  ++frames_;
}

std::vector<std::pair<std::size_t, Spectrum>> Spectrogram::push(std::span<const double> samples) {
  std::vector<std::pair<std::size_t, Spectrum>> spectra;
  const double bin_hz = rate_.value / static_cast<double>(window_.size());
  const auto edge = [&](std::size_t band) {
    const double hertz =
        lowest_hz * std::pow(highest_hz / lowest_hz, static_cast<double>(band) / std::tuple_size_v<Spectrum>);
    return static_cast<std::size_t>(std::lround(hertz / bin_hz));
  };
  for (std::size_t i = 0; i < samples.size(); ++i) {
    fourier_->signal()[filled_] = static_cast<float>(samples[i] * window_[filled_]);
    if (++filled_ == window_.size()) add_frame();
    if (++since_last_ < interval.count() * rate_.value || frames_ == 0) continue;
    Spectrum levels{};
    for (std::size_t band = 0; band < levels.size(); ++band) {
      double sum = 1e-14;
      const std::size_t end = std::min(power_.size(), std::max(edge(band) + 1, edge(band + 1)));
      for (std::size_t bin = edge(band); bin < end; ++bin) sum += power_[bin] / frames_;
      levels.at(band) = static_cast<float>(10 * std::log10(sum));
    }
    spectra.emplace_back(i, levels);
    std::fill(power_.begin(), power_.end(), 0);
    frames_ = 0;
    since_last_ = 0;
  }
  return spectra;
}

}  // namespace capnolab
