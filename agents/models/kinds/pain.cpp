#include <algorithm>
#include <cmath>

#include "agents/heart/beat_sources.hpp"
#include "agents/heart/epoch_plan.hpp"
#include "agents/models/sources.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

ClipWindows windows_of(HrvEpoch epoch) {
  if (!epoch.reason.empty()) return {{}, epoch.reason};
  return {{{{}, std::move(epoch.features)}}};
}

std::vector<LabelledClip> epochs_in_recording(Recording& recording, const std::string& person) {
  const auto intervals = screen_intervals(recorded_intervals(recording));
  if (intervals.empty()) throw InputError("it has no beat intervals, which an ECG or a strap gives");
  std::vector<LabelledClip> clips;
  for (const PlannedEpoch& epoch :
       plan_epochs(periods_of(recording.events(), recording.end()), recording.end())) {
    // What came before the baseline is not scored live, either.
    if (!epoch.whole || (clips.empty() && epoch.part != PainPart::baseline)) continue;
    clips.push_back({person, recording.folder().string() + " " + epoch.step,
                     epoch.part == PainPart::none       ? ""
                     : epoch.part == PainPart::baseline ? baseline_level
                                                        : pain_level,
                     epoch.part == PainPart::baseline, epoch.start.time_since_epoch(),
                     windows_of(measure_epoch(intervals, epoch.start.time_since_epoch()))});
  }
  if (clips.empty()) throw InputError("it has no whole minute of a step with 'pain_monitor: baseline'");
  return clips;
}

std::vector<LabelledClip> epochs_in_file(std::span<const ListedFile> parts) {
  const BeatSeries beats = read_beats(parts[0].path, {.column = parts[0].channel, .rate = parts[0].rate});
  std::vector<LabelledClip> clips;
  for (const ListedFile& part : parts) {
    const LabelledClip known{part.person, part.group,
                             part.label.empty() && part.baseline ? baseline_level : part.label,
                             part.baseline};
    auto epochs = measure_epochs(beats.intervals, part.from, std::min(part.to, beats.length));
    if (epochs.empty()) clips.emplace_back(known).measured.refusal = "being shorter than a minute";
    for (HrvEpoch& epoch : epochs) {
      clips.emplace_back(known).start = epoch.start;
      clips.back().measured = windows_of(std::move(epoch));
    }
  }
  return clips;
}

}  // namespace

const WindowKind pain_windows{.name = "pain",
                              .methods = {{Method::logistic, {Scheme::unseen}}},
                              .diverge = distance_of_each,
                              .feature_names = [](bool /*divergence*/) { return hrv_feature_names(); },
                              .read_recording = epochs_in_recording,
                              .read_file = epochs_in_file,
                              .paired = true,
                              .time_domain = time_domain_features};

}  // namespace capnolab
