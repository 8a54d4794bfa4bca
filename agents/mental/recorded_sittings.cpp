#include <fmt/core.h>

#include "agents/mental/sittings.hpp"
#include "agents/rig.hpp"
#include "core/error.hpp"
#include "core/store/search.hpp"
#include "core/text.hpp"
#include "drivers/routes.hpp"

namespace capnolab {
namespace {

std::optional<RecordedStream> eeg_of(Recording& recording) {
  for (const RecordedStream& stream : recording.streams()) {
    if (stream.info.name == eeg_stream && !stream.info.labels.empty() && stream.samples > 0) return stream;
  }
  return std::nullopt;
}

void add_other_signals(Recording& recording, EegSitting& sitting) {
  for (const RecordedStream& stream : recording.streams()) {
    const StreamInfo& info = stream.info;
    const bool nuisance =
        info.name == "ecg" || info.name.starts_with("motion_") || info.name.starts_with("eog");
    if (info.channels != 1 || (!nuisance && info.name != nn_stream)) continue;
    const double to_millivolts = millivolts_in(info.unit);
    recording.read(stream, [&](const SampleBlock& block) {
      const Seconds start = block.time.time_since_epoch();
      if (!nuisance) return sitting.heart.add_interval(start, block.values[0]);
      TimedSeries& series = sitting.nuisances[info.name];
      for (std::size_t i = 0; i < block.values.size(); ++i)
        series.add(block.time_of(i).time_since_epoch(), block.values[i]);
      if (info.name == "ecg" && info.kind == StreamKind::waveform)
        sitting.heart.add_ecg(start, Seconds(block.period_ns / 1e9), block.values, to_millivolts);
    });
  }
}

void add_tasks(Recording& recording, EegSitting& sitting) {
  auto events = recording.events();
  const auto periods = periods_of(events, recording.end());
  for (const Period& period : periods) {
    if (period.breath_count) sitting.periods.push_back({Workload::rest, period});
    if (period.n_back == 1 || period.n_back == 3)
      sitting.periods.push_back({period.n_back == 1 ? Workload::light : Workload::heavy, period});
  }
  for (auto& [id, time, utc, source, event, hash] : events) {
    const Seconds at = time.time_since_epoch();
    if (event.type == "mind_wandering") sitting.wanderings.push_back(at);
    if (event.name != "picture" || !event.details.contains("trial")) continue;
    auto& tasks = sitting.picture_tasks;
    const auto task = std::ranges::find_if(periods, [when = time](const Period& each) {
      return !each.task.empty() && when >= each.start && when < each.end;
    });
    if (task == periods.end()) continue;
    if (tasks.empty() || tasks.back().period.start != task->start) tasks.push_back({*task});
    auto& trials = tasks.back().trials;
    if (event.type == "stimulus") {
      if (!trials.empty()) trials.back().end = std::min(trials.back().end, at);
      trials.push_back({at, std::min<Seconds>(at + 12s, task->end.time_since_epoch())});
    } else if (event.type == "response" && !trials.empty()) {
      trials.back().correct = event.details["correct"] == 1;
      trials.back().reaction = Seconds(event.details["reaction_s"]);
    }
  }
}

EegSitting read_listed(const ListedFile& listed, Workload load, std::optional<Hertz> mains) {
  EegSitting sitting = read_eeg_file(listed.path, {.rate = listed.rate}, mains);
  sitting.origin.person = listed.person;
  if (listed.simulated) sitting.origin.simulated = true;
  Period& period = sitting.periods.at(0).period;
  period.start = RunTime(from_seconds(listed.from.count()));
  period.end = RunTime(from_seconds(std::min(listed.to.count(), to_seconds(period.end))));
  sitting.periods[0].load = load;
  return sitting;
}

Workload load_of(const ListedFile& listed, const Path& list) {
  constexpr auto names = enum_names(Workload{});
  const auto* found = std::find(names.begin(), names.end(), lower_case(listed.label));
  if (found == names.end())
    throw InputError(
        fmt::format("{}: the label of {} is '{}', and a mental model takes rest, light and heavy",
                    list.string(), listed.path.filename().string(), listed.label));
  return static_cast<Workload>(found - names.begin());
}

}  // namespace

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

std::map<std::string, std::vector<std::function<EegSitting()>>> find_eeg_sittings(
    const std::vector<std::string>& inputs, std::optional<Hertz> mains, std::vector<std::string>& notes) {
  if (inputs.empty()) throw InputError("name the recordings, a folder of them, or a list of files");
  std::map<std::string, std::vector<std::function<EegSitting()>>> found;
  std::map<std::string, std::string> seen;
  const auto once = [&](const std::string& identity, const std::string& name) {
    if (const auto [earlier, first] = seen.emplace(identity, name); !first)
      throw InputError(fmt::format("{} and {} are the same data; give it once", earlier->second, name));
  };
  for (const Path input : inputs) {
    std::error_code error;
    if (!std::filesystem::is_directory(input, error)) {
      if (const auto ending = lower_case(input.extension().string()); ending == ".edf" || ending == ".bdf")
        throw InputError(input.string() +
                         " has no label; name it in a list, with the columns file, person and label");
      for (const ListedFile& listed : read_file_list(input, true)) {
        once(fmt::format("{} {}", std::filesystem::canonical(listed.path).string(), listed.from.count()),
             listed.path);
        found[listed.person].emplace_back(
            [=, load = load_of(listed, input)] { return read_listed(listed, load, mains); });
      }
      continue;
    }
    if (mains) throw InputError("--mains is for files; a recording has its rig's");
    for (const Path& folder : is_recording(input) ? std::vector{input} : find_recordings(input)) {
      Recording recording(folder);
      if (!eeg_of(recording)) {
        notes.push_back(folder.string() + " is left out, having no EEG");
        continue;
      }
      once(recording.facts()["run_id"], folder);
      found[std::string(trim(recording.facts()["participant"]))].emplace_back(
          [=] { return read_eeg_recording(folder); });
    }
  }
  if (found.empty()) throw InputError("there is no recording with EEG in " + join(inputs, ", "));
  return found;
}

}  // namespace capnolab
