#include "ui/report/study/cohort.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "agents/plan.hpp"
#include "core/error.hpp"
#include "core/store/search.hpp"
#include "core/text.hpp"
#include "orchestrator/protocol/steps.hpp"

namespace capnolab {
namespace {

StudyDesign design_of(const Protocol& protocol) {
  StudyDesign design;
  for (const Step* step : conditions_of(protocol)) {
    design.conditions.push_back({step->name, step->mix ? step->mix->co2 : Percent{}});
    for (const Task& task : step->tasks) design.tasks.push_back(task.name);
  }
  // In order of level and of name, so that a study may give its conditions in any order.
  if (protocol.has_exposure()) {
    std::sort(design.conditions.begin(), design.conditions.end(),
              [](const auto& a, const auto& b) { return std::tie(a.co2, a.step) < std::tie(b.co2, b.step); });
  }
  const std::set<std::string> names(design.tasks.begin(), design.tasks.end());
  design.tasks.assign(names.begin(), names.end());
  design.tasks.emplace_back();
  return design;
}

/// Throws the reason if it cannot be used.
void examine(StudyRecording& candidate, bool keep_stopped) {
  Recording recording(candidate.folder);
  candidate.facts = recording.facts();
  const Ending ending = recording.ending();
  candidate.completed = ending.outcome == Outcome::completed;
  if (candidate.facts.contains("imported_from")) throw InputError("it was imported, and has no protocol");
  if (is_live(candidate.folder)) throw InputError("it is still running");
  if (!candidate.completed && !keep_stopped) {
    throw InputError(fmt::format("it was {} at {}: {}", name_of(ending.outcome),
                                 format_duration(ending.time.time_since_epoch()), ending.reason));
  }
  Documents documents = recording.documents();
  candidate.design = design_of(read_protocol(documents));
  candidate.design.simulated = candidate.facts["simulated"] == "true";
  if (candidate.design.conditions.empty()) throw InputError("its protocol has no timed step");
}

}  // namespace

std::vector<StudyRecording> choose_recordings(const StudyOrder& order, std::vector<LeftOut>& left_out) {
  const auto leave_out = [&](StudyRecording& candidate, const std::string& why) {
    left_out.push_back({candidate.name, candidate.facts["participant"], "", why});
  };
  if (is_recording(order.folder))
    throw InputError(order.folder.string() + " is one recording; name the folder that holds them all");
  std::vector<StudyRecording> usable;
  for (const Path& folder : find_recordings(order.folder)) {
    StudyRecording candidate{folder, folder.lexically_relative(order.folder)};
    try {
      examine(candidate, order.keep_stopped);
      usable.push_back(std::move(candidate));
    } catch (const std::runtime_error& error) {
      leave_out(candidate, error.what());
    }
  }
  if (usable.empty()) {
    throw InputError(fmt::format("none of the {} recordings can be used; {}: {}", left_out.size(),
                                 left_out[0].recording, left_out[0].reason));
  }
  const auto standing = [&](const StudyRecording& one) {
    return std::pair(!one.design.simulated,
                     std::count_if(usable.begin(), usable.end(),
                                   [&](const StudyRecording& other) { return other.design == one.design; }));
  };
  const StudyDesign design =
      std::max_element(usable.begin(), usable.end(), [&](const auto& a, const auto& b) {
        return standing(a) < standing(b);
      })->design;
  const auto precedence = [](const StudyRecording& one) {
    return std::tuple(trim(one.facts.at("participant")), !one.completed, one.facts.at("started_utc"));
  };
  std::stable_sort(usable.begin(), usable.end(),
                   [&](const auto& a, const auto& b) { return precedence(a) < precedence(b); });
  std::vector<StudyRecording> chosen;
  for (StudyRecording& candidate : usable) {
    if (candidate.design.simulated != design.simulated) {
      leave_out(candidate, "it is simulated, and the others are real");
    } else if (candidate.design != design) {
      leave_out(candidate, "its protocol has other conditions or tasks than most have");
    } else if (!chosen.empty() &&
               trim(chosen.back().facts["participant"]) == trim(candidate.facts["participant"])) {
      leave_out(candidate, "the same participant is in " + chosen.back().name);
    } else {
      chosen.push_back(std::move(candidate));
    }
  }
  return chosen;
}

}  // namespace capnolab
