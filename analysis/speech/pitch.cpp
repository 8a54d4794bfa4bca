#include "analysis/speech/pitch.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <numeric>

#include "analysis/sound/fourier.hpp"

namespace capnolab {
namespace {

constexpr std::size_t pitch_window = 800;  // three periods of the lowest pitch
constexpr std::size_t shortest_lag = 26;
constexpr std::size_t longest_lag = 267;
constexpr float silence_threshold = 0.03F;  // of the loudest sample
constexpr float voicing_threshold = 0.45F;
constexpr float octave_cost = 0.01F;
constexpr float octave_jump_cost = 0.35F;
constexpr float voicing_change_cost = 0.14F;

struct PitchCandidate {
  PitchFrame pitch;
  float octaves = 0;  // above the lowest pitch
  float merit = -1e9F;
};

/// The first stands for "unvoiced", and the rest are in order of merit.
using PitchCandidates = std::array<PitchCandidate, 6>;

class PeriodFinder {
 public:
  explicit PeriodFinder(std::span<const float> sound) : sound_(sound), window_(pitch_window) {
    for (std::size_t i = 0; i < pitch_window; ++i)
      window_[i] = static_cast<float>(
          0.5 - 0.5 * std::cos(2 * std::numbers::pi * (static_cast<double>(i) + 0.5) / pitch_window));
    std::copy(window_.begin(), window_.end(), fourier_.signal().begin());
    autocorrelate();
    for (std::size_t lag = 0; lag <= longest_lag + 1; ++lag)
      correction_.push_back(fourier_.signal()[0] / fourier_.signal()[lag]);
    const double mean = std::accumulate(sound.begin(), sound.end(), 0.0) / static_cast<double>(sound.size());
    for (const float sample : sound)
      loudest_ = std::max(loudest_, std::abs(sample - static_cast<float>(mean)));
  }

  PitchCandidates around(std::size_t centre) {
    const float peak = load(centre);
    PitchCandidates found;
    found[0].merit =
        voicing_threshold + std::max(0.0F, 2 - peak / loudest_ * (1 + voicing_threshold) / silence_threshold);
    autocorrelate();
    const std::span<float> r = fourier_.signal();
    if (r[0] <= 1e-12F) return found;
    for (std::size_t lag = 1; lag <= longest_lag + 1; ++lag) r[lag] *= correction_[lag] / r[0];
    for (std::size_t lag = shortest_lag; lag <= longest_lag; ++lag) {
      if (r[lag] < voicing_threshold / 2 || r[lag] <= r[lag - 1] || r[lag] < r[lag + 1]) continue;
      const float slope = (r[lag + 1] - r[lag - 1]) / 2;
      const float shift = slope / ((r[lag] - r[lag - 1]) + (r[lag] - r[lag + 1]));
      float height = r[lag] + slope * shift / 2;
      // The correction for the window overshoots where the level changes quickly.
      if (height > 1) height = 1 / height;
      const float period = static_cast<float>(lag) + shift;
      const float octaves = std::log2(longest_lag / period);
      // Reckoned from the highest pitch, so that the preference for it adds nothing to being voiced.
      const float merit = height - octave_cost * std::log2(period / shortest_lag);
      found[0].pitch.voicing = std::max(found[0].pitch.voicing, height);
      if (merit <= found.back().merit) continue;
      found.back() = {{static_cast<float>(sound_rate.value) / period, height}, octaves, merit};
      for (std::size_t i = found.size() - 1; i > 1 && found[i].merit > found[i - 1].merit; --i)
        std::swap(found[i], found[i - 1]);
    }
    return found;
  }

 private:
  /// Returns the peak near the middle.
  float load(std::size_t centre) {
    const std::span<float> frame = fourier_.signal();
    std::fill(frame.begin(), frame.end(), 0);
    const std::size_t from = centre - std::min(centre, pitch_window / 2);
    const auto part = sound_.subspan(from, std::min(sound_.size(), centre + pitch_window / 2) - from);
    const float mean = std::reduce(part.begin(), part.end()) / static_cast<float>(part.size());
    const std::size_t offset = from + pitch_window / 2 - centre;
    for (std::size_t i = 0; i < part.size(); ++i) frame[offset + i] = (part[i] - mean) * window_[offset + i];
    float peak = 0;
    for (const float sample : frame.subspan((pitch_window - longest_lag) / 2, longest_lag))
      peak = std::max(peak, std::abs(sample));
    return peak;
  }

  void autocorrelate() {
    fourier_.forward();
    for (auto& bin : fourier_.bins()) bin = power_of(bin);
    fourier_.backward();
  }

  std::span<const float> sound_;
  std::vector<float> window_;
  std::vector<float> correction_;
  Fourier fourier_{1280};  // room for the longest lag, so that nothing wraps round
  float loudest_ = 1e-9F;
};

float transition_cost(const PitchCandidate& from, const PitchCandidate& to) {
  if ((from.pitch.hertz > 0) != (to.pitch.hertz > 0)) return voicing_change_cost;
  return octave_jump_cost * std::abs(from.octaves - to.octaves);
}

}  // namespace

std::vector<PitchFrame> track_pitch(std::span<const float> sound, std::size_t step) {
  const std::size_t count = frames_in(sound.size(), step);
  if (count == 0) return {};
  PeriodFinder finder(sound);
  constexpr std::size_t width = std::tuple_size_v<PitchCandidates>;
  const float haste = static_cast<float>(frame_step) / static_cast<float>(step);
  std::vector<PitchCandidates> frames(count);
  std::vector<std::array<std::uint8_t, width>> came_from(count);
  std::array<double, width> totals{};
  for (std::size_t frame = 0; frame < count; ++frame) {
    frames[frame] = finder.around(frame * step + frame_length / 2);
    const auto before = totals;
    for (std::size_t to = 0; to < width; ++to) {
      double best = frame == 0 ? 0 : -1e300;
      for (std::size_t from = 0; frame > 0 && from < width; ++from) {
        const double total =
            before[from] - haste * transition_cost(frames[frame - 1][from], frames[frame][to]);
        if (total <= best) continue;
        best = total;
        came_from[frame][to] = static_cast<std::uint8_t>(from);
      }
      totals[to] = best + frames[frame][to].merit;
    }
  }
  std::vector<PitchFrame> path(count);
  std::size_t chosen = std::max_element(totals.begin(), totals.end()) - totals.begin();
  for (std::size_t frame = count; frame-- > 0; chosen = came_from[frame][chosen])
    path[frame] = frames[frame][chosen].pitch;
  return path;
}

}  // namespace capnolab
