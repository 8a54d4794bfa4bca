#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/store/recording.hpp"

// What the formats of an export have in common.
namespace capnolab {

/// Every stream but sound, which only WAV files hold. Throws InputError if there are none.
std::vector<RecordedStream> numeric_streams(Recording& recording);

/// "eeg", or "eeg3" for the third channel of several.
std::string channel_name(const StreamInfo& info, int channel);

/// A step's or a task's name, made safe as part of a file's.
std::string as_file_name(std::string text);

/// For formats that need a regular grid.
Hertz grid_rate(const StreamInfo& info);

/// run.events.csv, run.gaps.csv and run.facts.csv.
void write_run_tables(Recording& recording, const Path& folder);

/// A step, a task, a gap, or an event with no length.
struct Annotation {
  RunTime onset;
  std::optional<Duration> duration;
  Event event;

  /// As one line: "note tone: 1 kHz (the operator)".
  std::string words() const;
};

/// In order of time. A simulated recording says so in the first.
std::vector<Annotation> annotations_of(Recording& recording);

}  // namespace capnolab
