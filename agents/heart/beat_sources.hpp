#pragma once

#include <functional>

#include "analysis/heart/hrv.hpp"
#include "core/store/periods.hpp"
#include "drivers/files/data_file.hpp"
#include "drivers/files/trace.hpp"

// Beat intervals from files and recordings, and where a run's epochs lie.

namespace capnolab {

/// The intervals between beats, from whichever instrument or feature gives them.
inline constexpr const char* rr_stream = "rr";

struct BeatSeries {
  std::vector<BeatInterval> intervals;  ///< screened
  Seconds length{};
};

BeatSeries beats_of(const Trace& ecg);

/// Of any gain. These two throw InputError.
Trace read_ecg(const Path& path, ReadOptions options);

/// From a list of intervals, a table of them with their times, or an ECG.
BeatSeries read_beats(const Path& path, const ReadOptions& options);

/// As they were recorded, unscreened, with times on the run clock. None if there is no such stream.
std::vector<BeatInterval> recorded_intervals(Recording& recording);

struct PlannedEpoch {
  RunTime start;
  RunTime end;
  bool whole = true;
  PainPart part = PainPart::none;
  std::string step;  ///< in which it starts
};

/// Minutes from the start of the run, begun afresh at each end of a step that the pain monitor uses.
std::vector<PlannedEpoch> plan_epochs(const std::vector<Period>& periods, RunTime end);

}  // namespace capnolab
