#pragma once

#include <functional>
#include <string>
#include <vector>

#include "agents/heart/streams.hpp"
#include "agents/models/gather.hpp"
#include "analysis/eeg/cleaning_fit.hpp"
#include "analysis/mental/heart_history.hpp"
#include "core/store/periods.hpp"
#include "drivers/files/trace.hpp"

// EEG, with what went on beside it, from recordings and from files. All of it throws InputError.

namespace capnolab {

/// Breath counting, the 1-back and the 3-back, or whatever a list of files gives in their place.
enum class Workload { rest, light, heavy };
constexpr auto enum_names(Workload) { return std::array{"rest", "light", "heavy"}; }

struct LabelledPeriod {
  Workload load = Workload::rest;
  Period period;
};

struct PictureTrial {
  Seconds onset{};
  Seconds end{};  ///< the next onset, or sooner after a pause or at the end of the task
  bool correct = false;
  Seconds reaction{missing};
};

struct PictureTask {
  Period period;
  std::vector<PictureTrial> trials;
};

/// One recording or file.
struct EegSitting {
  Provenance origin;
  EegLayout layout;
  std::function<void(const TakeSegment&)> play;
  Nuisances nuisances;
  HeartHistory heart;
  std::vector<LabelledPeriod> periods;
  std::vector<Seconds> wanderings;  ///< presses of the key
  std::vector<PictureTask> picture_tasks;
};

/// What one of a stream's or a file's values comes to in mV. One with no unit is taken to be in mV.
double millivolts_in(std::string_view unit);

/// A file's electrodes, or with `options.column`, that channel alone, in microvolts. In a file that names no
/// electrode, every channel but those of the heart and the eyes.
std::vector<Trace> read_eeg_traces(const Path& file, const ReadOptions& options);

EegSitting read_eeg_file(const Path& file, const ReadOptions& options, std::optional<Hertz> mains);
EegSitting read_eeg_recording(const Path& folder);
/// None unless it has samples, and labels for its channels.
std::optional<RecordedStream> eeg_of(Recording& recording);
/// The trials in a run's events, task by task.
std::vector<PictureTask> picture_tasks_of(const std::vector<RecordedEvent>& events,
                                          const std::vector<Period>& periods);

/// From recordings, folders of them and lists of files, by person. `mains` is for the files.
std::map<std::string, std::vector<std::function<EegSitting()>>> find_eeg_sittings(
    const std::vector<std::string>& inputs, std::optional<Hertz> mains, std::vector<std::string>& notes);

}  // namespace capnolab
