#include "agents/models/gather.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "agents/models/copy_check.hpp"
#include "core/error.hpp"
#include "core/store/search.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

using Notes = std::vector<std::string>;

bool is_sound_file(const Path& path) {
  const std::string ending = lower_case(path.extension().string());
  return ending == ".wav" || ending == ".flac";
}

std::vector<Sitting> read_recordings(const GatherOrder& order, const Path& input, const Progress& progress,
                                     Notes& notes) {
  const auto folders = is_recording(input) ? std::vector{input} : find_recordings(input);
  std::vector<Sitting> sittings;
  for (std::size_t i = 0; i < folders.size(); ++i) {
    try {
      sittings.push_back(
          read_sitting(*order.kind, folders[i], order.label_by, part_of(progress, i, folders.size())));
    } catch (const InputError& error) {
      notes.push_back(fmt::format("{} is left out: {}", folders[i].string(), error.what()));
    } catch (const StoreError& error) {
      notes.push_back(fmt::format("{} is left out, being damaged: {}", folders[i].string(), error.what()));
    }
  }
  return sittings;
}

std::vector<Sitting> read_files(const GatherOrder& order, const Path& input, const Progress& progress) {
  if (is_sound_file(input)) {
    if (order.labelled)
      throw InputError(input.string() +
                       " has no label; name it in a list, with the columns file, person and label");
    if (order.divergence && order.baseline_file.empty())
      throw InputError(
          "this model measures change from a person's baseline; give a file of that with --baseline");
    std::vector<ListedFile> pair{{.path = input, .group = input}};
    if (order.divergence) pair.push_back({.path = order.baseline_file, .baseline = true});
    Sitting sitting = read_sitting(*order.kind, input, pair, progress);
    // Only its first usable clip is wanted, and the rest are not to be estimated.
    bool found = false;
    std::erase_if(sitting.clips, [&](const LabelledClip& clip) {
      return clip.reference && (clip.measured.windows.empty() || std::exchange(found, true));
    });
    return {sitting};
  }
  std::map<std::string, std::vector<ListedFile>> by_person;
  for (auto& file : read_file_list(input, order.labelled)) by_person[file.person].push_back(std::move(file));
  std::vector<Sitting> sittings;
  sittings.reserve(by_person.size());
  for (const auto& [person, listed] : by_person)
    sittings.push_back(
        read_sitting(*order.kind, input, listed, part_of(progress, sittings.size(), by_person.size())));
  return sittings;
}

std::vector<Sitting> read_input(const GatherOrder& order, const Path& input, const Progress& progress,
                                Gathered& gathered) {
  std::error_code error;
  const bool folder = std::filesystem::is_directory(input, error);
  if (!order.baseline_file.empty() && (!is_sound_file(input) || !order.divergence))
    throw InputError(
        "--baseline goes only with a sound file, and a model that uses one; a recording or a list has its "
        "own");
  if (!order.kind->is_ready_made()) {
    gathered.data.feature_names = order.kind->feature_names(order.divergence);
    return folder ? read_recordings(order, input, progress, gathered.notes)
                  : read_files(order, input, progress);
  }
  if (folder) throw InputError(input.string() + " is a folder, and a table is a CSV file");
  const auto before = gathered.data.feature_names;
  auto sittings = read_window_table(input, order.labelled, gathered.data.feature_names);
  if (!before.empty() && before != gathered.data.feature_names)
    throw InputError(input.string() + " has other columns than the table before it");
  return sittings;
}

struct Baseline {
  std::vector<double> values;
  const LabelledClip* clip = nullptr;  ///< if it is an example too
};

/// The mean of the windows of the first clip that may serve, which is taken out. Or for pairs, each that may.
std::vector<Baseline> take_baselines(Sitting& sitting, bool paired) {
  const auto serves = [](const LabelledClip& each) {
    return each.reference && !each.measured.windows.empty();
  };
  std::vector<Baseline> baselines;
  for (const LabelledClip& clip : sitting.clips) {
    if (paired && serves(clip)) baselines.push_back({clip.measured.windows.front().values, &clip});
  }
  const auto clip = std::find_if(sitting.clips.begin(), sitting.clips.end(), serves);
  if (paired || clip == sitting.clips.end()) return baselines;
  std::vector<double> means(clip->measured.windows.front().values.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    double count = 0;
    for (const auto& window : clip->measured.windows) {
      if (std::isnan(window.values[i])) continue;
      means[i] += window.values[i];
      ++count;
    }
    means[i] /= count;
  }
  sitting.clips.erase(clip);
  return {{means}};
}

/// Less the letter case, spaces and punctuation that a slip of the hand changes.
std::string bare_name(const std::string& name) {
  std::string bare = lower_case(name);
  std::erase_if(bare, [](unsigned char letter) { return letter < 128 && std::isalnum(letter) == 0; });
  return bare;
}

void check_against_earlier(const Sitting& sitting, const Gathered& gathered) {
  for (const Provenance& earlier : gathered.sources) {
    const bool same = sitting.run_id.empty()
                          ? sitting.source == earlier.source && sitting.person == earlier.person
                          : sitting.run_id == earlier.run_id;
    if (same)
      throw InputError(
          fmt::format("{} and {} are the same data; give it once", earlier.source, sitting.source));
    if (earlier.person != sitting.person && bare_name(earlier.person) == bare_name(sitting.person))
      throw InputError(
          fmt::format("'{}' and '{}' look like one person, who could then be on both sides of a fold; spell "
                      "them alike, or further apart",
                      earlier.person, sitting.person));
    if (earlier.simulated.value_or(false) != sitting.simulated.value_or(false))
      throw InputError(fmt::format("of {} and {}, one is simulated and one is not; keep the two kinds apart",
                                   earlier.source, sitting.source));
    if (sitting.rate == gathered.rate) continue;
    throw InputError(
        fmt::format("{} in {} and {} in {} have different sample rates ({} and {} count), and a model would "
                    "learn the rate; resample to the lower",
                    earlier.person, earlier.source, sitting.person, sitting.source,
                    with_unit(gathered.rate.value, "Hz"), with_unit(sitting.rate.value, "Hz")));
  }
}

void admit_clips(const Sitting& sitting, CopyCheck& copies) {
  for (const LabelledClip& clip : sitting.clips) {
    if (!clip.measured.windows.empty())
      copies.admit(clip.measured.windows.front().values,
                   fmt::format("{} ({} in {})", clip.group, clip.person, sitting.source));
  }
}

std::size_t place_of(const Level& level, std::vector<Level>& levels) {
  const auto found =
      std::find_if(levels.begin(), levels.end(), [&](const Level& each) { return each.name == level.name; });
  const std::size_t place = found - levels.begin();
  if (found == levels.end()) levels.push_back(level);
  return place;
}

void add_sitting(const GatherOrder& order, Sitting sitting, Gathered& gathered) {
  const bool diverges = order.diverges();
  const auto baselines = diverges ? take_baselines(sitting, order.kind->paired) : std::vector<Baseline>(1);
  std::map<std::string, int> refusals;
  Provenance source{sitting.source, sitting.run_id, sitting.person, sitting.simulated};
  for (LabelledClip& clip : sitting.clips) {
    const Level level = level_named(clip.label);
    const auto is_it = [&](const std::string& name) { return level_named(name).name == level.name; };
    if (order.levels.empty() ? order.labelled && clip.label.empty()
                             : std::none_of(order.levels.begin(), order.levels.end(), is_it))
      continue;
    if (clip.measured.windows.empty()) {
      ++refusals[clip.measured.refusal];
      gathered.refused.push_back({clip.person, clip.group, clip.start, clip.measured.refusal});
    }
    for (const auto& [offset, values] : clip.measured.windows) {
      for (const Baseline& baseline : baselines) {
        // Two baseline windows make one example to learn from, and not one each way round.
        if (baseline.clip == &clip ||
            (order.labelled && clip.reference && baseline.clip != nullptr && baseline.clip > &clip))
          continue;
        gathered.data.examples.push_back({clip.person, clip.group, place_of(level, gathered.data.levels),
                                          clip.start + offset,
                                          diverges ? order.kind->diverge(values, baseline.values) : values});
        ++source.windows;
      }
    }
    if (order.kind->paired && clip.reference) gathered.baseline_levels.insert(level.name);
  }
  const std::string who =
      sitting.person.empty() ? sitting.source : fmt::format("{} in {}", sitting.person, sitting.source);
  if (baselines.empty())
    gathered.notes.push_back(who + " is left out, having no usable window for a baseline");
  if (diverges && !baselines.empty() && source.windows == 0)
    gathered.notes.push_back(who + " is left out, having nothing usable but a baseline");
  for (const auto& [reason, count] : refusals)
    gathered.notes.push_back(fmt::format("{}: {} left out for {}", who, count, reason));
  if (source.windows == 0) return;
  gathered.rate = sitting.rate;
  gathered.sources.push_back(std::move(source));
}

void sort_levels(Gathered& gathered) {
  Dataset& data = gathered.data;
  const std::vector<Level> before = data.levels;
  std::sort(data.levels.begin(), data.levels.end(), comes_before);
  std::stable_partition(data.levels.begin(), data.levels.end(),
                        [&](const Level& level) { return gathered.baseline_levels.contains(level.name); });
  for (Example& example : data.examples) example.level = place_of(before[example.level], data.levels);
}

void check_levels(const GatherOrder& order, Gathered& gathered) {
  const Dataset& data = gathered.data;
  std::vector<std::string> names(data.levels.size());
  std::transform(data.levels.begin(), data.levels.end(), names.begin(),
                 [](const Level& level) { return level.name; });
  for (const auto& wanted : order.levels) {
    if (std::count(names.begin(), names.end(), level_named(wanted).name) == 0)
      throw InputError(fmt::format("level {} is missing: no usable window has it", wanted));
  }
  if (names.size() < 2)
    throw InputError(
        fmt::format("every window is at level {}, and a model needs at least two levels", names.front()));
  if (order.kind->paired && (names.size() > 2 || gathered.baseline_levels.size() > 1))
    throw InputError(
        fmt::format("a {} model needs one label for every baseline and one other, and there are: {}; mark "
                    "each person's baseline in a column 'baseline', and pick two with --levels",
                    order.kind->name, join(names, ", ")));
  if (std::isnan(data.levels.back().value) && !std::isnan(data.levels[1].value))
    throw InputError(fmt::format(
        "the label '{}' is not a number, and others are; correct it, or pick levels with --levels",
        names.back()));
  if (names.size() > 30)
    throw InputError(
        fmt::format("there are {} different labels, and a model takes at most 30 levels", names.size()));
  std::map<std::string, std::set<std::size_t>> found;
  for (const Example& example : data.examples) found[example.person].insert(example.level);
  for (const auto& [person, levels] : found) {
    for (std::size_t level = 0; level < names.size(); ++level) {
      if (!levels.contains(level))
        gathered.notes.push_back(fmt::format("{} has no window at level {}", person, names[level]));
    }
  }
}

}  // namespace

bool Gathered::is_simulated() const {
  return std::any_of(sources.begin(), sources.end(),
                     [](const Provenance& source) { return source.simulated.value_or(false); });
}

Gathered gather_windows(const GatherOrder& order) {
  if (order.inputs.empty()) throw InputError("name the recordings, a folder of them, or a list of files");
  Gathered gathered;
  CopyCheck copies;
  std::set<Path> seen;
  for (std::size_t i = 0; i < order.inputs.size(); ++i) {
    std::error_code error;
    if (!seen.insert(std::filesystem::canonical(order.inputs[i], error)).second && !error)
      throw InputError(order.inputs[i] + " is named twice");
    for (auto& sitting :
         read_input(order, order.inputs[i], part_of(order.progress, i, order.inputs.size()), gathered)) {
      check_against_earlier(sitting, gathered);
      if (order.labelled && !order.kind->is_ready_made()) admit_clips(sitting, copies);
      add_sitting(order, std::move(sitting), gathered);
    }
  }
  if (gathered.data.examples.empty() && (order.labelled || gathered.refused.empty())) {
    gathered.notes.resize(std::min<std::size_t>(gathered.notes.size(), 4));
    const std::string why = !gathered.notes.empty() ? join(gathered.notes, "; ")
                            : order.levels.empty()  ? "nothing is left after the baseline"
                                                    : "none is at these --levels";
    throw InputError("too little data: there is no usable window. " + why);
  }
  sort_levels(gathered);
  if (order.labelled) check_levels(order, gathered);
  return gathered;
}

}  // namespace capnolab
