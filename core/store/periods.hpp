#pragma once

#include <string>
#include <vector>

#include "core/store/clips.hpp"

namespace capnolab {

/// What a step is to the pain monitor.
enum class PainPart { none, baseline, stimulus };

/// A step as it was run, or one of its tasks.
struct Period {
  std::string step;
  std::string task;  ///< empty for the whole step
  Percent co2;
  RunTime start;
  RunTime end;
  bool whole = false;  ///< it was not cut short
  std::vector<std::pair<RunTime, RunTime>> pauses;
  bool spoken = false;     ///< a passage is read in it
  bool reference = false;  ///< the sound in it may be the person's baseline
  std::map<std::string, double> scores;
  PainPart pain_part = PainPart::none;
  bool breath_count = false;
  int n_back = 0;

  /// A pause is on the safe gas, and so is no part of its step.
  bool holds(RunTime time) const;
  bool covers(RunTime from, RunTime to) const;
  Duration length() const;
};

/// In order, each step before its tasks. Whatever was still open ends at `end`.
std::vector<Period> periods_of(const std::vector<RecordedEvent>& events, RunTime end);

/// The period, less its pauses and the gaps in the mask's sound.
std::vector<TimeSpan> unbroken_spans(const Period& period, const std::vector<Gap>& gaps);

/// Whether any of a reading falls in the span.
bool is_spoken_in(const std::vector<Period>& periods, TimeSpan span);

/// The mean of a stream's first channel over each period. It is `missing` unless good samples fill half of
/// it; a stream with no rate is taken to know the ten seconds before each of its values.
std::vector<double> period_means(Recording& recording, const RecordedStream& stream,
                                 const std::vector<Period>& periods);

/// The last baseline taken of each signal.
std::map<std::string, double> baselines_of(const std::vector<RecordedEvent>& events);

}  // namespace capnolab
