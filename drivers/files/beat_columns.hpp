#pragma once

#include <algorithm>
#include <array>

#include "drivers/files/data_file.hpp"

namespace capnolab {

/// Whether its name says that it holds the intervals between heartbeats.
inline bool names_beat_intervals(const FileChannel& channel) {
  constexpr std::array names{"rr", "rri", "r_r", "rr_interval", "rr_intervals", "nn", "nni", "ibi"};
  return std::ranges::count(names, channel.name) > 0;
}

}  // namespace capnolab
