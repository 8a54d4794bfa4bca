#pragma once

#include <cstddef>
#include <vector>

#include "analysis/sound/resample.hpp"

namespace capnolab {

/// In samples at `sound_rate`: frames of 20 ms, one every 10 ms.
inline constexpr std::size_t frame_length = 320;
inline constexpr std::size_t frame_step = 160;
inline constexpr Seconds frame_period{frame_step / sound_rate.value};

constexpr std::size_t frames_in(std::size_t samples, std::size_t step = frame_step) {
  return samples < frame_length ? 0 : (samples - frame_length) / step + 1;
}

/// Frames from `first` up to `end`.
struct FrameRange {
  std::size_t first = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - first; }
  Seconds length() const { return frame_period * static_cast<double>(size()); }
};

/// The unbroken runs of frames in `range` for which `holds` is true.
template <class Test>
std::vector<FrameRange> runs_where(FrameRange range, const Test& holds) {
  std::vector<FrameRange> runs;
  for (std::size_t frame = range.first; frame < range.end; ++frame) {
    if (!holds(frame)) continue;
    if (runs.empty() || runs.back().end != frame) runs.push_back({frame, frame});
    ++runs.back().end;
  }
  return runs;
}

}  // namespace capnolab
