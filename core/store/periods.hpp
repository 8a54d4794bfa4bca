#pragma once

#include <string>
#include <vector>

#include "core/store/recording.hpp"

namespace capnolab {

/// A step as it was run, or one of its tasks.
struct Period {
  std::string step;
  std::string task;  ///< empty for the whole step
  Percent co2;
  RunTime start;
  RunTime end;
  bool whole = false;  ///< it was not cut short
  std::vector<std::pair<RunTime, RunTime>> pauses;

  /// A pause is on the safe gas, and so is no part of its step.
  bool holds(RunTime time) const;
  Duration length() const;
};

/// In order, each step before its tasks. Whatever was still open ends at `end`.
std::vector<Period> periods_of(const std::vector<RecordedEvent>& events, RunTime end);

/// The mean of a stream's first channel over each period. It is `missing` unless good samples fill half of
/// it; a stream with no rate is taken to know the ten seconds before each of its values.
std::vector<double> period_means(Recording& recording, const RecordedStream& stream,
                                 const std::vector<Period>& periods);

/// The last baseline taken of each signal.
std::map<std::string, double> baselines_of(const std::vector<RecordedEvent>& events);

}  // namespace capnolab
