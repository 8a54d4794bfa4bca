#include "analysis/sound/breath_spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/sound/fourier.hpp"
#include "analysis/sound/level.hpp"
#include "analysis/speech/pitch.hpp"

namespace capnolab {
namespace {

constexpr Seconds level_period{0.1};
constexpr Seconds longest_pause{5};  // at 8 breaths a minute, the pause after expiration is about 3 s
constexpr double least_swing_db = 5;
constexpr double silence_dbfs = -75;
constexpr double loudest_dbfs = -10;  // noise any louder has peaks beyond full scale
constexpr double least_heard_share = 0.2;

std::string judge_breathing(std::span<const float> sound) {
  std::vector<double> levels;
  const std::vector<double> samples(sound.begin(), sound.end());
  for (const auto& level : LevelMeter(sound_rate, level_period).push(samples))
    levels.push_back(std::isnan(level.dbfs) ? -120 : level.dbfs);
  std::vector<double> sorted = levels;
  std::sort(sorted.begin(), sorted.end());
  if (sorted.empty()) return "silence";
  const double quiet = sorted[sorted.size() / 20];
  const double loud = sorted[sorted.size() - 1 - sorted.size() / 20];
  if (sorted.back() > loudest_dbfs) return "clipping";
  if (loud < silence_dbfs) return "silence";
  if (loud - quiet < least_swing_db) return "no breath is heard";
  const double still = quiet + std::min(6.0, (loud - quiet) / 3);
  const auto heard = sorted.end() - std::lower_bound(sorted.begin(), sorted.end(), still);
  if (static_cast<double>(heard) < least_heard_share * static_cast<double>(sorted.size()))
    return "a breath hold";
  for (const FrameRange pause :
       runs_where({0, levels.size()}, [&](std::size_t i) { return levels[i] < still; })) {
    if (level_period * static_cast<double>(pause.size()) >= longest_pause) return "a breath hold";
  }
  return "";
}

bool holds_speech(std::span<const float> sound) {
  const auto pitch = track_pitch(sound, 5 * frame_step);
  const auto voiced = std::count_if(pitch.begin(), pitch.end(),
                                    [](PitchFrame frame) { return frame.hertz > 0 && frame.voicing > 0.8; });
  return 10 * voiced > std::ssize(pitch);
}

}  // namespace

BreathSpectrum breath_spectrum(std::span<const float> samples, Hertz rate) {
  if (clipped_share(samples) > Percent{0.1}) return {{}, "clipping"};
  const std::vector<float> sound = to_sound_rate(samples, rate);
  if (auto refusal = judge_breathing(sound); !refusal.empty()) return {{}, refusal};
  if (holds_speech(sound)) return {{}, "speech"};

  // A crystal that is a little off gives a few samples more or fewer.
  constexpr auto size = static_cast<std::size_t>(breath_window.count() * sound_rate.value);
  constexpr auto bins_in_band = static_cast<std::size_t>(breath_window.count() * breath_band_width.value);
  static thread_local Fourier fourier(size);
  const auto signal = fourier.signal();
  std::fill(std::copy_n(sound.begin(), std::min(size, sound.size()), signal.begin()), signal.end(), 0);
  fourier.forward();
  BreathSpectrum spectrum{std::vector<double>(breath_bands)};
  // Below 20 Hz there is only the converter's offset and its drift.
  for (std::size_t bin = bins_in_band / 2; bin < breath_bands * bins_in_band; ++bin)
    spectrum.magnitudes[bin / bins_in_band] += power_of(fourier.bins()[bin]);
  for (double& band : spectrum.magnitudes) band = std::sqrt(2 * band) / size;
  return spectrum;
}

std::vector<double> breath_divergence(std::span<const double> magnitudes, std::span<const double> baseline) {
  constexpr double floor = 1e-7;  // keeps an empty band from dividing by zero
  std::vector<double> values{0};
  double size = floor * floor;
  for (std::size_t band = 0; band < baseline.size(); ++band) {
    values[0] += std::pow(magnitudes[band] - baseline[band], 2);
    size += baseline[band] * baseline[band];
    values.push_back(20 * std::log10((magnitudes[band] + floor) / (baseline[band] + floor)));
  }
  values[0] = 100 * std::sqrt(values[0] / size);
  return values;
}

}  // namespace capnolab
