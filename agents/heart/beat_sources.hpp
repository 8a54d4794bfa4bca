#pragma once

#include <functional>

#include "agents/heart/streams.hpp"
#include "analysis/heart/hrv.hpp"
#include "core/store/recording.hpp"
#include "drivers/files/data_file.hpp"
#include "drivers/files/trace.hpp"

// Beat intervals from files and recordings.

namespace capnolab {

struct BeatSeries {
  std::vector<BeatInterval> intervals;  ///< screened
  Seconds length{};
};

/// What files call an ECG.
inline std::vector<std::string> ecg_names() { return {"ecg", "ekg", "mlii"}; }

BeatSeries beats_of(const Trace& ecg);

/// Of any gain. These two throw InputError.
Trace read_ecg(const Path& path, const ReadOptions& options);

/// From a list of intervals, a table of them with their times, or an ECG.
BeatSeries read_beats(const Path& path, const ReadOptions& options);

/// As they were recorded, unscreened, with times on the run clock. None if there is no such stream.
std::vector<BeatInterval> recorded_intervals(Recording& recording);

}  // namespace capnolab
