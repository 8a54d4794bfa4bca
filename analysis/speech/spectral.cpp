#include "analysis/speech/spectral.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "analysis/sound/fourier.hpp"
#include "analysis/speech/frames.hpp"

namespace capnolab {
namespace {

constexpr std::size_t padded_length = 512;
constexpr std::size_t bin_count = padded_length / 2 + 1;
constexpr double bin_hz = sound_rate.value / padded_length;
constexpr std::size_t mel_bands = 26;
constexpr std::size_t cepstra = 12;
constexpr double quietest_band = 1e-9;  // the rounding noise of 16 bits is a little above this

using Bands = std::array<double, mel_bands>;

double to_mel(double hertz) { return 1127 * std::log(1 + hertz / 700); }

std::vector<std::string> descriptor_names() {
  std::vector<std::string> names{
      "rms_energy",        "zero_crossings",    "band_25_650_hz",    "band_1000_4000_hz", "roll_off_25_hz",
      "roll_off_50_hz",    "roll_off_75_hz",    "roll_off_90_hz",    "spectral_flux",     "spectral_entropy",
      "spectral_variance", "spectral_skewness", "spectral_kurtosis", "spectral_slope"};
  for (std::size_t i = 1; i <= cepstra; ++i) names.push_back("mfcc_" + std::to_string(i));
  for (std::size_t i = 1; i <= mel_bands; ++i) names.push_back("rasta_band_" + std::to_string(i));
  names.insert(names.end(), {"auditory_sum", "rasta_sum"});
  return names;
}

/// Gives each frame's descriptors in the order of their names.
class FrameDescriber {
 public:
  FrameDescriber() {
    for (std::size_t i = 0; i < frame_length; ++i)
      hamming_[i] = static_cast<float>(
          0.54 - 0.46 * std::cos(2 * std::numbers::pi * static_cast<double>(i) / (frame_length - 1)));
    const double lowest = to_mel(20);
    const double spacing = (to_mel(8000) - lowest) / (mel_bands + 1);
    for (std::size_t bin = 0; bin < bin_count; ++bin)
      place_[bin] = (to_mel(static_cast<double>(bin) * bin_hz) - lowest) / spacing;
    for (std::size_t band = 0; band < mel_bands; ++band) {
      const auto number = static_cast<double>(band + 1);
      // Hermansky's curve of equal loudness (1990), with its fall above 5 kHz.
      const double w2 =
          std::pow(2 * std::numbers::pi * 700 * std::expm1((lowest + number * spacing) / 1127), 2);
      hearing_[band] = std::log(1e27 * (w2 + 56.8e6) * w2 * w2 /
                                (std::pow(w2 + 6.3e6, 2) * (w2 + 0.38e9) * (w2 * w2 * w2 + 9.58e26)));
      for (std::size_t i = 0; i < cepstra; ++i) {
        const auto order = static_cast<double>(i + 1);
        const double lifter = 1 + 11 * std::sin(std::numbers::pi * order / 22);
        cosines_[i][band] = lifter * std::sqrt(2.0 / mel_bands) *
                            std::cos(std::numbers::pi * order * (number - 0.5) / mel_bands);
      }
    }
  }

  const std::vector<double>& describe(std::span<const float> frame) {
    values_.clear();
    describe_waveform(frame);
    std::transform(frame.begin(), frame.end(), hamming_.begin(), fourier_.signal().begin(),
                   std::multiplies());
    fourier_.forward();
    std::transform(fourier_.bins().begin(), fourier_.bins().end(), power_.begin(), power_of);
    power_[0] = 0;  // the converter's offset is no part of the sound
    describe_levels();
    describe_shape();
    const Bands bands = log_mel_bands();
    for (const Bands& cosine : cosines_)
      values_.push_back(std::inner_product(bands.begin(), bands.end(), cosine.begin(), 0.0));
    describe_hearing(bands);
    ++frames_;
    return values_;
  }

 private:
  void describe_waveform(std::span<const float> frame) {
    values_.push_back(
        std::sqrt(std::transform_reduce(frame.begin(), frame.end(), frame.begin(), 0.0F) / frame_length));
    double crossings = 0;
    float last = 0;
    for (const float sample : frame) {
      if (sample * last < 0) ++crossings;
      if (sample != 0) last = sample;
    }
    values_.push_back(crossings / frame_length);
  }

  void describe_levels() {
    std::array<double, bin_count + 1> below{};
    for (std::size_t bin = 0; bin < bin_count; ++bin) below[bin + 1] = below[bin] + power_[bin];
    total_ = below.back();
    const auto up_to = [&](double hertz) {
      const double place = hertz / bin_hz + 0.5;
      const auto bin = static_cast<std::size_t>(place);
      return std::lerp(below[bin], below[bin + 1], place - std::floor(place)) / bin_count;
    };
    values_.insert(values_.end(), {up_to(650) - up_to(25), up_to(4000) - up_to(1000)});
    for (const double share : {0.25, 0.5, 0.75, 0.9})
      values_.push_back(bin_hz *
                        static_cast<double>(std::lower_bound(below.begin() + 1, below.end(), share * total_) -
                                            below.begin() - 1));
    double change = 0;
    for (std::size_t bin = 0; bin < bin_count; ++bin) {
      const float magnitude = std::sqrt(power_[bin]);
      const float step = magnitude - std::exchange(magnitudes_[bin], magnitude);
      change += step * step;
    }
    values_.push_back(frames_ == 0 ? 0 : std::sqrt(change / bin_count));
  }

  /// The power spectrum, taken as a distribution over frequency.
  void describe_shape() {
    const double total = total_ + 1e-30;
    double centroid = 0;
    double entropy = 0;
    for (std::size_t bin = 0; bin < bin_count; ++bin) {
      const double share = power_[bin] / total;
      centroid += share * static_cast<double>(bin) * bin_hz;
      entropy -= share * std::log2(static_cast<float>(share) + 1e-30F);
    }
    double variance = 1e-9;
    double third = 0;
    double fourth = 0;
    for (std::size_t bin = 0; bin < bin_count; ++bin) {
      const double offset = static_cast<double>(bin) * bin_hz - centroid;
      const double term = power_[bin] / total * offset * offset;
      variance += term;
      third += term * offset;
      fourth += term * offset * offset;
    }
    constexpr double spread = bin_hz * bin_hz * bin_count * (bin_count * bin_count - 1) / 12;
    const double slope = total_ * (centroid - sound_rate.value / 4) / spread;
    values_.insert(values_.end(), {entropy, variance, third / (variance * std::sqrt(variance)),
                                   fourth / (variance * variance), slope});
  }

  Bands log_mel_bands() const {
    std::array<double, mel_bands + 3> sums{};
    for (std::size_t bin = 1; bin < bin_count; ++bin) {
      const auto lower = static_cast<std::size_t>(place_[bin]);
      const double upper_share = place_[bin] - static_cast<double>(lower);
      sums[lower] += (1 - upper_share) * power_[bin];
      sums[lower + 1] += upper_share * power_[bin];
    }
    Bands bands{};
    for (std::size_t band = 0; band < mel_bands; ++band)
      bands[band] = std::log(std::max(sums[band + 1], quietest_band));
    return bands;
  }

  /// RASTA (Hermansky and Morgan, 1994) keeps what changes at the pace of speech, and drops the channel.
  void describe_hearing(const Bands& bands) {
    double loudness = 0;
    double filtered_loudness = 0;
    for (std::size_t band = 0; band < mel_bands; ++band) {
      if (frames_ >= past_.size())
        rasta_[band] = 0.94 * rasta_[band] + 0.2 * (bands[band] - past_[3][band]) +
                       0.1 * (past_[0][band] - past_[2][band]);
      loudness += std::exp(0.33 * (bands[band] + hearing_[band]));
      filtered_loudness += values_.emplace_back(std::exp(0.33 * (rasta_[band] + hearing_[band])));
    }
    values_.insert(values_.end(), {loudness / mel_bands, filtered_loudness / mel_bands});
    std::rotate(past_.begin(), past_.end() - 1, past_.end());
    past_[0] = bands;
  }

  Fourier fourier_{padded_length};
  std::array<float, frame_length> hamming_{};
  std::array<double, bin_count> place_{};  // on the mel scale, where band 1 has its peak at 1
  Bands hearing_{};
  std::array<Bands, cepstra> cosines_{};
  std::array<float, bin_count> power_{};
  std::array<float, bin_count> magnitudes_{};
  double total_ = 0;
  std::array<Bands, 4> past_{};
  Bands rasta_{};
  std::size_t frames_ = 0;
  std::vector<double> values_;
};

}  // namespace

std::vector<Contour> spectral_contours(std::span<const float> sound) {
  const std::size_t count = frames_in(sound.size());
  std::vector<Contour> contours;
  for (auto& name : descriptor_names()) contours.push_back({std::move(name), std::vector<float>(count)});
  FrameDescriber describer;
  for (std::size_t frame = 0; frame < count; ++frame) {
    const auto& values = describer.describe(sound.subspan(frame * frame_step, frame_length));
    for (std::size_t i = 0; i < contours.size(); ++i)
      contours[i].values[frame] = static_cast<float>(values[i]);
  }
  return contours;
}

}  // namespace capnolab
