#include "orchestrator/tasks/practice.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/store/search.hpp"
#include "core/text.hpp"
#include "orchestrator/tasks/round.hpp"

namespace capnolab {
namespace {

constexpr const char* difficulty_role = "difficulty";

struct Practice {
  std::string started_utc;
  Path folder;
  Difficulty difficulty;
  bool completed = false;
};

Practice read_practice(const Path& folder, const std::string& participant, bool simulated) {
  Recording recording(folder);
  RunFacts facts = recording.facts();
  const auto refusal = [&](const std::string& why) {
    return InputError(fmt::format("--practice: {} {}", folder.string(), why));
  };
  if (trim(facts["participant"]) != trim(participant))
    throw refusal(fmt::format("is of {}, not of {}", facts["participant"], participant));
  if (facts["simulated"] == "true" && !simulated) throw refusal("is simulated, and this rig is real");
  Practice practice{facts["started_utc"], std::filesystem::absolute(folder), difficulty_reached(recording)};
  if (practice.difficulty.empty()) throw refusal("holds no round of practice that was scored");
  practice.completed = recording.ending().outcome == Outcome::completed;
  return practice;
}

Practice latest_practice_in(const Path& folder, const std::string& participant, bool simulated) {
  Practice latest;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (!is_recording(entry->path())) continue;
    try {
      if (auto found = read_practice(entry->path(), participant, simulated);
          found.completed && found.started_utc > latest.started_utc)
        latest = std::move(found);
    } catch (const std::runtime_error&) {
      continue;  // someone else's, or no practice
    }
  }
  return latest;
}

}  // namespace

Difficulty difficulty_reached(Recording& recording) {
  Difficulty difficulty;
  auto rows = recording.database().query(
      "SELECT name, json_extract(details, '$.level') FROM events WHERE type = 'difficulty_set' ORDER BY id");
  while (rows.next()) difficulty[rows.text(0)] = static_cast<int>(rows.integer(1));
  return difficulty;
}

Difficulty difficulty_given(const Documents& documents) {
  const auto found = documents.by_role.find(difficulty_role);
  return found == documents.by_role.end() ? Difficulty() : from_json<Difficulty>(found->second.text);
}

Check recall_practice(const Experiment& experiment, const std::string& participant, const Path& recording,
                      const Path& practice, Documents& documents) {
  const Protocol& protocol = experiment.protocol;
  const bool simulated = experiment.rig.simulated;
  if (!protocol.any_task([](const Task& task) { return !task.multitask.empty(); })) {
    if (!practice.empty()) throw InputError("--practice: this protocol has no multitask");
    return {"difficulty", CheckState::passed, "not needed"};
  }
  const Path beside = (std::filesystem::absolute(recording) / "..").lexically_normal();
  const Practice found = practice.empty() ? latest_practice_in(beside, participant, simulated)
                                          : read_practice(practice, participant, simulated);
  if (found.difficulty.empty()) {
    const bool practises = protocol.any_task([](const Task& task) { return task.practice; });
    return {"difficulty", practises ? CheckState::passed : CheckState::warning,
            fmt::format("no completed practice of {} is in {}, so the multitask is at level {}", participant,
                        beside.string(), usual_level)};
  }
  documents.by_role[difficulty_role] = {found.folder, to_json(found.difficulty)};
  return {"difficulty", CheckState::passed, "from " + found.folder.string()};
}

}  // namespace capnolab
