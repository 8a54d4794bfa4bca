#include <fmt/core.h>

#include "agents/mental/sittings.hpp"
#include "agents/rig.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/routes.hpp"

namespace capnolab {
namespace {

void add_other_signals(Recording& recording, EegSitting& sitting) {
  for (const RecordedStream& stream : recording.streams()) {
    const StreamInfo& info = stream.info;
    const bool nuisance =
        info.name == ecg_stream || info.name.starts_with("motion_") || info.name.starts_with("eog");
    if (info.channels != 1 || (!nuisance && info.name != nn_stream)) continue;
    const double to_millivolts = millivolts_in(info.unit);
    recording.read(stream, [&](const SampleBlock& block) {
      const Seconds start = block.time.time_since_epoch();
      if (!nuisance) return sitting.heart.add_interval(start, block.values[0]);
      TimedSeries& series = sitting.nuisances[info.name];
      for (std::size_t i = 0; i < block.values.size(); ++i)
        series.add(block.time_of(i).time_since_epoch(), block.values[i]);
      if (info.name == ecg_stream && info.kind == StreamKind::waveform)
        sitting.heart.add_ecg(start, Seconds(block.period_ns / 1e9), block.values, to_millivolts);
    });
  }
}

void add_tasks(Recording& recording, EegSitting& sitting) {
  const auto events = recording.events();
  const auto periods = periods_of(events, recording.end());
  for (const Period& period : periods) {
    if (period.breath_count) sitting.periods.push_back({Workload::rest, period});
    if (period.n_back == 1 || period.n_back == 3)
      sitting.periods.push_back({period.n_back == 1 ? Workload::light : Workload::heavy, period});
  }
  for (const RecordedEvent& entry : events) {
    if (entry.event.type == "mind_wandering") sitting.wanderings.emplace_back(entry.time.time_since_epoch());
  }
  sitting.picture_tasks = picture_tasks_of(events, periods);
}

}  // namespace

std::optional<RecordedStream> eeg_of(Recording& recording) {
  for (const RecordedStream& stream : recording.streams()) {
    if (stream.info.name == eeg_stream && !stream.info.labels.empty() && stream.samples > 0) return stream;
  }
  return std::nullopt;
}

std::vector<PictureTask> picture_tasks_of(const std::vector<RecordedEvent>& events,
                                          const std::vector<Period>& periods) {
  std::vector<PictureTask> tasks;
  for (const RecordedEvent& entry : events) {
    const Event& event = entry.event;
    if (event.name != "picture" || !event.details.contains("trial")) continue;
    const auto task = std::ranges::find_if(periods, [&](const Period& each) {
      return !each.task.empty() && entry.time >= each.start && entry.time < each.end;
    });
    if (task == periods.end()) continue;
    if (tasks.empty() || tasks.back().period.start != task->start) tasks.push_back({*task});
    auto& trials = tasks.back().trials;
    const Seconds at = entry.time.time_since_epoch();
    if (event.type == "stimulus") {
      if (!trials.empty()) trials.back().end = std::min(trials.back().end, at);
      trials.push_back({at, std::min<Seconds>(at + 12s, task->end.time_since_epoch())});
    } else if (event.type == "response" && !trials.empty()) {
      const auto detail = [&](const char* key) {
        return event.details.contains(key) ? event.details.at(key) : missing;
      };
      trials.back().correct = detail("correct") == 1;
      trials.back().reaction = Seconds(detail("reaction_s"));
    }
  }
  return tasks;
}

EegSitting read_eeg_recording(const Path& folder) {
  Recording recording(folder);
  RunFacts facts = recording.facts();
  const auto eeg = eeg_of(recording);
  if (!eeg) throw InputError(folder.string() + " has no EEG");
  EegSitting sitting{
      {folder, facts["run_id"], std::string(trim(facts["participant"])), facts["simulated"] == "true"},
      {eeg->info.labels, eeg->info.rate, read_mains(recording.documents().load("rig", {}))}};
  if (const auto why = objection_to(sitting.layout); !why.empty())
    throw InputError(fmt::format("the EEG of {} {}", folder.string(), why));
  sitting.play = [folder, stream = *eeg, layout = sitting.layout](const TakeSegment& take) {
    EegSegmenter segmenter(layout);
    Recording(folder).read(stream, [&](const SampleBlock& block) {
      segmenter.push({block.time.time_since_epoch(), Seconds(block.period_ns / 1e9), block.values}, take);
    });
  };
  add_other_signals(recording, sitting);
  add_tasks(recording, sitting);
  return sitting;
}

}  // namespace capnolab
