#include "ui/report/study/study.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/store/periods.hpp"
#include "core/text.hpp"
#include "ui/report/study/cohort.hpp"

namespace capnolab {
namespace {

constexpr std::string_view rise = "_rise";
constexpr std::string_view score_prefix = "score_";

/// Each measure that any of the recordings has, with its unit.
std::map<std::string, std::string> measures_in(const std::vector<StudyRecording>& chosen) {
  std::map<std::string, std::string> units;
  for (const StudyRecording& candidate : chosen) {
    Recording recording(candidate.folder);
    const auto baselines = baselines_of(recording.events());
    for (const auto& [id, info, source, samples, digest] : recording.streams()) {
      if (info.kind == StreamKind::audio || info.channels != 1) continue;
      units.emplace(info.name, info.unit);
      if (baselines.contains(info.name)) units.emplace(info.name + std::string(rise), info.unit);
    }
  }
  return units;
}

/// Each score as a measure, with the tasks that give it in the conditions compared.
std::map<std::string, std::set<std::string>> scores_in(const std::vector<StudyRecording>& chosen) {
  std::map<std::string, std::set<std::string>> tasks;
  for (const StudyRecording& candidate : chosen) {
    Recording recording(candidate.folder);
    const auto& conditions = candidate.design.conditions;
    for (const Period& period : periods_of(recording.events(), recording.end())) {
      if (std::none_of(conditions.begin(), conditions.end(),
                       [&](const auto& each) { return each.step == period.step; }))
        continue;
      for (const auto& [name, value] : period.scores)
        tasks[std::string(score_prefix) + name].insert(period.task);
    }
  }
  return tasks;
}

std::vector<std::string> choose_measures(std::vector<std::string> wanted,
                                         const std::map<std::string, std::string>& units) {
  std::vector<std::string> known;
  known.reserve(units.size());
  for (const auto& [name, unit] : units) known.push_back(name);
  if (wanted.empty()) {
    wanted = {units.contains("tcpco2_rise") ? "tcpco2_rise" : "tcpco2",
              "heart_rate",
              "breath_rate",
              "tidal_volume",
              "minute_ventilation",
              "score_overall",
              "score_tracking"};
    std::erase_if(wanted, [&](const std::string& name) { return !units.contains(name); });
  }
  if (wanted.empty()) throw InputError("name a measure with --measure: " + join(known, ", "));
  std::set<std::string> seen;
  std::erase_if(wanted, [&](const std::string& name) { return !seen.insert(name).second; });
  for (const auto& name : wanted) {
    if (!units.contains(name))
      throw InputError(fmt::format("no recording has the measure '{}'; {}", name, suggest(name, known)));
  }
  return wanted;
}

/// Fills one participant's row in each table of one measure. Returns why any of it is missing.
std::string fill_rows(Recording& recording, const Study& study, std::span<StudyTable> tables) {
  for (StudyTable& table : tables) table.values.emplace_back(study.conditions.size(), missing);
  const auto streams = recording.streams();
  const std::string& measure = tables[0].measure;
  auto stream = std::find_if(streams.begin(), streams.end(),
                             [&](const auto& each) { return each.info.name == measure; });
  const bool from_baseline = stream == streams.end();
  if (from_baseline)
    stream = std::find_if(streams.begin(), streams.end(),
                          [&](const auto& each) { return each.info.name + std::string(rise) == measure; });
  if (stream == streams.end()) return "its rig has no such stream";
  const auto events = recording.events();
  const auto baselines = baselines_of(events);
  if (from_baseline && !baselines.contains(stream->info.name)) return "no baseline was taken";
  const auto own_unit = find_unit(stream->info.unit);
  const auto common_unit = find_unit(tables[0].unit);
  if (!own_unit || !common_unit || own_unit->dimension != common_unit->dimension)
    return "it is in another kind of unit";

  const auto periods = periods_of(events, recording.end());
  const auto means = period_means(recording, *stream, periods);
  std::map<std::string, std::vector<std::string>> lacking;  // by reason
  for (StudyTable& table : tables) {
    for (std::size_t i = 0; i < study.conditions.size(); ++i) {
      const std::string& step = study.conditions[i].step;
      // The last, since a test point may have been repeated.
      const auto period = std::find_if(periods.rbegin(), periods.rend(), [&](const Period& each) {
        return each.step == step && each.task == table.task;
      });
      const bool whole = period != periods.rend() && period->whole;
      const double mean =
          whole ? means[periods.rend() - period - 1] - (from_baseline ? baselines.at(stream->info.name) : 0)
                : missing;
      table.values.back()[i] = Measure{mean, *own_unit}.in(*common_unit);
      if (std::isnan(mean))
        lacking[whole ? "too few good values in " : "not completed: "].push_back(
            table.task.empty() ? step : step + " " + table.task);
    }
  }
  std::vector<std::string> reasons;
  reasons.reserve(lacking.size());
  for (const auto& [reason, where] : lacking) reasons.push_back(reason + join(where, ", "));
  return join(reasons, "; ");
}

/// The same for a score. That of a whole step is the mean of its tasks'.
std::string fill_scores(Recording& recording, const Study& study, std::span<StudyTable> tables) {
  const std::string name = tables[0].measure.substr(score_prefix.size());
  const auto periods = periods_of(recording.events(), recording.end());
  std::vector<std::string> lacking;
  for (StudyTable& table : tables)
    table.values.emplace_back(study.conditions.size(), table.task.empty() ? 0 : missing);
  for (std::size_t i = 0; i < study.conditions.size(); ++i) {
    for (StudyTable& table : tables.first(tables.size() - 1)) {
      double& value = table.values.back()[i];
      for (const Period& period : periods) {
        if (period.step == study.conditions[i].step && period.task == table.task &&
            period.scores.contains(name))
          value = period.scores.at(name);
      }
      if (std::isnan(value)) lacking.push_back(study.conditions[i].step + " " + table.task);
      tables.back().values.back()[i] += value / static_cast<double>(tables.size() - 1);
    }
  }
  return lacking.empty() ? "" : "no score in " + join(lacking, ", ");
}

}  // namespace

Estimate StudyTable::summary(std::size_t condition) const {
  std::vector<double> known;
  for (const auto& row : values) {
    if (!std::isnan(row[condition])) known.push_back(row[condition]);
  }
  return estimate_mean(known);
}

Measurements StudyTable::complete() const {
  Measurements rows = values;
  std::erase_if(rows, [](const auto& row) {
    return std::any_of(row.begin(), row.end(), [](double value) { return std::isnan(value); });
  });
  return rows;
}

Study gather_study(const StudyOrder& order) {
  Study study;
  std::vector<StudyRecording> chosen = choose_recordings(order, study.left_out);
  const StudyDesign& design = chosen.front().design;
  study.protocol = chosen.front().facts["protocol"];
  study.simulated = design.simulated;
  study.conditions = design.conditions;
  auto units = measures_in(chosen);
  auto scores = scores_in(chosen);
  std::erase_if(scores, [&](const auto& score) { return !units.emplace(score.first, "").second; });
  for (const auto& measure : choose_measures(order.measures, units)) {
    for (const auto& task : design.tasks) {
      if (task.empty() || !scores.contains(measure) || scores.at(measure).contains(task))
        study.tables.push_back({measure, units.at(measure), task});
    }
  }
  for (StudyRecording& candidate : chosen) {
    order.progress(static_cast<double>(study.participants.size()) / static_cast<double>(chosen.size()));
    study.participants.push_back(candidate.facts["participant"]);
    study.recordings.push_back(candidate.name);
    Recording recording(candidate.folder);
    for (std::span<StudyTable> rest = study.tables; !rest.empty();) {
      const std::string& measure = rest[0].measure;
      const auto count = std::count_if(rest.begin(), rest.end(),
                                       [&](const StudyTable& each) { return each.measure == measure; });
      const std::string why =
          (scores.contains(measure) ? fill_scores : fill_rows)(recording, study, rest.first(count));
      if (!why.empty()) study.left_out.push_back({candidate.name, study.participants.back(), measure, why});
      rest = rest.subspan(count);
    }
  }
  return study;
}

}  // namespace capnolab
