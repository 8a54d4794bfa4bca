#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "agents/mental/sittings.hpp"
#include "core/error.hpp"
#include "core/store/search.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

/// The file that was read last, which the next part of it can share.
struct LastFile {
  Path path;
  std::string rate;
  EegSitting whole;
};

EegSitting read_listed(const ListedFile& listed, Workload load, std::optional<Hertz> mains, LastFile& last) {
  if (last.path != listed.path || last.rate != listed.rate)
    last = {listed.path, listed.rate, read_eeg_file(listed.path, {.rate = listed.rate}, mains)};
  EegSitting sitting = last.whole;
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

std::map<std::string, std::vector<std::function<EegSitting()>>> find_eeg_sittings(
    const std::vector<std::string>& inputs, std::optional<Hertz> mains, std::vector<std::string>& notes) {
  if (inputs.empty()) throw InputError("name the recordings, a folder of them, or a list of files");
  std::map<std::string, std::vector<std::function<EegSitting()>>> found;
  std::map<std::string, std::string> seen;
  const auto last = std::make_shared<LastFile>();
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
            [=, load = load_of(listed, input)] { return read_listed(listed, load, mains, *last); });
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
