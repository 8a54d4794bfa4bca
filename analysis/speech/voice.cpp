#include "analysis/speech/voice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace capnolab {
namespace {

constexpr double cycles_within = 480;  // samples either side of a frame's middle

struct Cycle {
  double start = 0;  // in samples, as is the period
  double period = 0;
  double height = 0;  // from trough to peak
};

/// The shift at which the waveform from `start` is most like itself.
double matched_period(std::span<const float> sound, std::size_t start, double expected) {
  const auto length = static_cast<std::size_t>(expected);
  const auto shortest = static_cast<std::size_t>(0.8 * expected);
  const auto longest = static_cast<std::size_t>(1.2 * expected) + 1;
  if (start + longest + length >= sound.size()) return missing;
  const float* first = sound.data() + start;
  double energy = std::transform_reduce(first + shortest, first + shortest + length, first + shortest, 0.0F);
  std::vector<double> likeness;
  for (std::size_t shift = shortest; shift <= longest; ++shift) {
    const float* next = first + shift;
    likeness.push_back(std::transform_reduce(first, first + length, next, 0.0F) /
                       std::sqrt(std::max(energy, 1e-12)));
    energy += next[length] * next[length] - next[0] * next[0];
  }
  const auto best = std::max_element(likeness.begin() + 1, likeness.end() - 1);
  const double bend = 2 * best[0] - best[-1] - best[1];
  const double fraction = bend > 0 ? std::clamp((best[1] - best[-1]) / (2 * bend), -0.5, 0.5) : 0;
  return static_cast<double>(shortest + (best - likeness.begin())) + fraction;
}

std::vector<Cycle> find_cycles(std::span<const float> sound, const std::vector<PitchFrame>& pitch,
                               FrameRange voiced) {
  const auto period_at = [&](double sample) {
    return sound_rate.value /
           pitch[std::clamp(static_cast<std::size_t>(sample) / frame_step, voiced.first, voiced.end - 1)]
               .hertz;
  };
  // A cycle starts a little before its main peak, so that no peak is split between two.
  auto start = static_cast<double>(voiced.first * frame_step);
  const auto opening = sound.subspan(voiced.first * frame_step, static_cast<std::size_t>(period_at(start)));
  const auto peak = std::max_element(opening.begin(), opening.end(),
                                     [](float a, float b) { return std::abs(a) < std::abs(b); });
  start += static_cast<double>(peak - opening.begin()) + 0.75 * period_at(start);
  std::vector<Cycle> cycles;
  while (start < static_cast<double>(voiced.end * frame_step)) {
    const auto from = static_cast<std::size_t>(start);
    const double period = matched_period(sound, from, period_at(start));
    if (std::isnan(period)) break;
    const auto cycle = sound.subspan(from, static_cast<std::size_t>(period));
    const auto [trough, crest] = std::minmax_element(cycle.begin(), cycle.end());
    cycles.push_back({start, period, *crest - *trough});
    start += period;
  }
  return cycles;
}

/// The mean size of the first or second difference, as a share of the mean.
float unsteadiness(std::span<const Cycle> cycles, double Cycle::*of, std::size_t order) {
  double total = 0;
  double change = 0;
  for (std::size_t i = 0; i < cycles.size(); ++i) {
    total += cycles[i].*of;
    if (i >= order)
      change += std::abs(cycles[i].*of - cycles[i - 1].*of -
                         (order == 2 ? cycles[i - 1].*of - cycles[i - 2].*of : 0));
  }
  if (cycles.size() <= order || total <= 0) return static_cast<float>(missing);
  return static_cast<float>(change / static_cast<double>(cycles.size() - order) /
                            (total / static_cast<double>(cycles.size())));
}

}  // namespace

std::vector<Contour> voice_contours(std::span<const float> sound, const std::vector<PitchFrame>& pitch) {
  std::vector<Contour> contours;
  for (const char* name : {"pitch_hz", "voicing", "jitter", "jitter_change", "shimmer"})
    contours.push_back({name, std::vector(pitch.size(), static_cast<float>(missing))});
  for (std::size_t frame = 0; frame < pitch.size(); ++frame) contours[1].values[frame] = pitch[frame].voicing;
  for (const FrameRange run :
       runs_where({0, pitch.size()}, [&](std::size_t frame) { return pitch[frame].hertz > 0; })) {
    const auto cycles = find_cycles(sound, pitch, run);
    auto from = cycles.begin();
    auto to = cycles.begin();
    for (std::size_t frame = run.first; frame < run.end; ++frame) {
      const auto middle = static_cast<double>((frame + 1) * frame_step);
      while (from != cycles.end() && from->start + from->period < middle - cycles_within) ++from;
      while (to != cycles.end() && to->start < middle + cycles_within) ++to;
      contours[0].values[frame] = pitch[frame].hertz;
      contours[2].values[frame] = unsteadiness({from, to}, &Cycle::period, 1);
      contours[3].values[frame] = unsteadiness({from, to}, &Cycle::period, 2);
      contours[4].values[frame] = unsteadiness({from, to}, &Cycle::height, 1);
    }
  }
  return contours;
}

}  // namespace capnolab
