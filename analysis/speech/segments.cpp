#include "analysis/speech/segments.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/speech/functionals.hpp"

namespace capnolab {
namespace {

// In frames.
constexpr std::size_t shortest_vowel = 5;
constexpr std::size_t longest_consonant = 12;
constexpr std::size_t shortest_pause = 20;  // a shorter one is the closure of a consonant
constexpr std::size_t shortest_breath = 15;

/// 8 dB above the background, unless the sound never falls to a background; and within 45 dB of the loud
/// parts.
float audible_level(std::span<const float> rms_energy) {
  std::vector<float> sorted(rms_energy.begin(), rms_energy.end());
  std::sort(sorted.begin(), sorted.end());
  const float background = sorted[sorted.size() / 20];
  const float loud = sorted[sorted.size() - 1 - sorted.size() / 50];
  return std::max({2.5F * background, loud / 180, 1e-4F});
}

double total_seconds(const std::vector<FrameRange>& runs) {
  Seconds total{};
  for (const FrameRange run : runs) total += run.length();
  return total.count();
}

}  // namespace

std::vector<SoundKind> classify_frames(std::span<const float> rms_energy,
                                       const std::vector<PitchFrame>& pitch) {
  std::vector<SoundKind> kinds(pitch.size(), SoundKind::silence);
  if (kinds.empty()) return kinds;
  const FrameRange all{0, kinds.size()};
  const float level = audible_level(rms_energy);
  const auto is_audible = [&](std::size_t frame) { return rms_energy[frame] > level; };
  const auto mark = [&](FrameRange run, SoundKind kind) {
    std::fill_n(kinds.begin() + static_cast<long>(run.first), run.size(), kind);
  };

  std::size_t phrase_end = 0;
  for (const FrameRange vowel : runs_where(all, [&](std::size_t frame) { return pitch[frame].hertz > 0; })) {
    if (vowel.size() < shortest_vowel) continue;
    FrameRange run = vowel;
    while (run.first > 0 && vowel.first - run.first < longest_consonant && is_audible(run.first - 1))
      --run.first;
    while (run.end < all.end && run.end - vowel.end < longest_consonant && is_audible(run.end)) ++run.end;
    if (phrase_end > 0 && run.first < phrase_end + shortest_pause)
      run.first = std::min(run.first, phrase_end);
    mark(run, SoundKind::speech);
    phrase_end = std::max(phrase_end, run.end);
  }

  // A soft breath flickers about the level, so short dips are bridged.
  std::vector<FrameRange> breaths;
  for (const FrameRange run : runs_where(
           all, [&](std::size_t frame) { return kinds[frame] != SoundKind::speech && is_audible(frame); })) {
    if (breaths.empty() || run.first - breaths.back().end >= shortest_vowel) breaths.push_back(run);
    breaths.back().end = run.end;
  }
  for (const FrameRange run : breaths) {
    if (run.size() >= shortest_breath) mark(run, SoundKind::breath);
  }
  return kinds;
}

std::vector<double> measure_timing(const std::vector<SoundKind>& kinds, const std::vector<PitchFrame>& pitch,
                                   FrameRange range) {
  const auto phrases =
      runs_where(range, [&](std::size_t frame) { return kinds[frame] == SoundKind::speech; });
  const auto breaths =
      runs_where(range, [&](std::size_t frame) { return kinds[frame] == SoundKind::breath; });
  const auto vowels = runs_where(
      range, [&](std::size_t frame) { return kinds[frame] == SoundKind::speech && pitch[frame].hertz > 0; });
  std::vector<FrameRange> pauses;
  for (std::size_t i = 1; i < phrases.size(); ++i) pauses.push_back({phrases[i - 1].end, phrases[i].first});
  const auto count = [](const auto& runs) { return static_cast<double>(runs.size()); };
  const double length = range.length().count();
  const double spoken = total_seconds(phrases);
  const double paused = total_seconds(pauses);
  const auto phrase = describe_lengths(phrases);
  const auto pause = describe_lengths(pauses);
  const auto breath = describe_lengths(breaths);
  return {spoken,
          spoken / length,
          count(phrases),
          phrase[0],
          phrase[1],
          paused,
          paused / length,
          count(pauses),
          60 * count(pauses) / length,
          pause[0],
          pause[1],
          pause[2],
          total_seconds(breaths) / length,
          60 * count(breaths) / length,
          breath[0],
          breath[1],
          (count(vowels) - count(phrases)) / spoken};
}

}  // namespace capnolab
