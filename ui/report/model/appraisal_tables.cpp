#include <fmt/core.h>

#include <algorithm>

#include "core/json.hpp"
#include "drivers/export/output_file.hpp"
#include "ui/report/model/appraisal.hpp"

namespace capnolab {
namespace {

struct AppraisalJson {
  const Appraisal& of;

  static void fields(auto& self, auto&& field) {
    field("kind", self.of.kind);
    field("simulated", self.of.gathered.is_simulated());
    field("shuffled", self.of.shuffled);
    field("divergence", self.of.divergence);
    field("levels", self.of.gathered.data.levels);
    field("sources", self.of.gathered.sources);
    field("evaluations", self.of.evaluations);
    field("holdouts", self.of.holdouts);
    field("caveat", self.of.caveat());
    field("notes", self.of.notes());
  }
};

std::string level_cell(const Level& level) {
  return std::isnan(level.value) ? csv_text(level.name) : level.name;
}

std::string describe_example(const Dataset& data, const Example& example) {
  return fmt::format("{},{},{},{}", csv_text(example.person), csv_text(example.group),
                     csv_number(example.start.count()), level_cell(data.levels[example.level]));
}

}  // namespace

std::string label_caveat(const std::string& kind, const std::vector<Level>& levels) {
  if (kind != pain_windows.name || levels.back().name == pain_level) return {};
  return fmt::format(
      "NOT PAIN: the label is '{0}', so these scores are about {0}, and say nothing about pain.",
      levels.back().name);
}

std::vector<TwoLevelRow> Appraisal::two_level_rows() const {
  std::vector<TwoLevelRow> rows;
  for (const Evaluation& each : evaluations) {
    rows.push_back({each.features, fmt::format("everyone, in {} folds by person", each.folds),
                    each.people.size(), each.overall});
    for (const HoldoutStudy& study : holdouts) {
      if (study.features != each.features) continue;
      for (const auto& [name, part] : {std::pair{"training part, in folds by person", &study.training},
                                       {"test part", &study.test},
                                       {"holdout part", &study.holdout}})
        rows.push_back({study.features, name, part->people.size(), part->score});
    }
  }
  return rows;
}

std::vector<std::string> Appraisal::notes() const {
  std::vector<std::string> all = gathered.notes;
  for (const Evaluation& evaluation : evaluations) {
    for (const auto& note : evaluation.notes) {
      const std::string line = name_of(evaluation.scheme) + ": " + note;
      if (std::count(all.begin(), all.end(), line) == 0) all.push_back(line);
    }
  }
  for (const auto& reason : untried) all.push_back("not evaluated: " + reason);
  return all;
}

std::string appraisal_json(const Appraisal& appraisal) { return to_json(AppraisalJson{appraisal}, 2) + '\n'; }

std::string prediction_table(const Appraisal& appraisal) {
  const Dataset& data = appraisal.gathered.data;
  std::string text = "method,scheme,fold,person,group,start_s,label,level,estimate";
  for (const Level& level : data.levels) text += ',' + csv_text("score_" + level.name);
  text += ",features\n";
  for (const Evaluation& evaluation : appraisal.evaluations) {
    for (const auto& [row, fold, prediction] : evaluation.tested) {
      text += fmt::format("{},{},{},{},{},{}", name_of(evaluation.method), name_of(evaluation.scheme),
                          fold + 1, describe_example(data, data.examples[row]),
                          level_cell(data.levels[prediction.level]), csv_number(prediction.value));
      for (const double score : prediction.scores) text += ',' + csv_number(score);
      text += fmt::format(",{}\n", evaluation.features);
    }
  }
  return text;
}

std::string window_table(const Gathered& gathered) {
  std::string text = "person,group,start_s,label,simulated";
  for (const auto& name : gathered.data.feature_names) text += ',' + csv_text(name);
  for (const Example& example : gathered.data.examples) {
    text += '\n' + describe_example(gathered.data, example) + (gathered.is_simulated() ? ",yes" : ",no");
    for (const double value : example.features) text += ',' + csv_number(value);
  }
  return text + '\n';
}

}  // namespace capnolab
