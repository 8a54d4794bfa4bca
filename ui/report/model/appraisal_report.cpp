#include <fmt/core.h>

#include <cmath>

#include "core/json.hpp"
#include "core/text.hpp"
#include "ui/report/model/appraisal.hpp"
#include "ui/report/model/plots.hpp"

namespace capnolab {
namespace {

using ScoreRows = std::vector<std::vector<Html>>;

constexpr std::array method_titles{"Forest regressor",
                                   "Forest classifier",
                                   "Pairwise forests that vote",
                                   "Logistic regression",
                                   "A normal distribution for each level",
                                   "k-means"};
constexpr std::array scheme_titles{"an unseen person", "a person among others", "a person alone"};

std::string heading_for(const Evaluation& evaluation) {
  return fmt::format(
      "{}{}, on {}", method_titles.at(static_cast<std::size_t>(evaluation.method)),
      evaluation.method == Method::logistic ? fmt::format(" of {} features", evaluation.features) : "",
      scheme_titles.at(static_cast<std::size_t>(evaluation.scheme)));
}

std::vector<Html> score_cells(const Html& name, const ModelScore& score) {
  return {name,
          std::to_string(score.count),
          decimal(score.accuracy, 2),
          decimal(score.mean_auc, 2),
          decimal(score.r_squared, 2),
          decimal(score.pearson_r, 2)};
}

Html overview(const Appraisal& appraisal) {
  ScoreRows rows;
  for (const Evaluation& evaluation : appraisal.evaluations) {
    rows.push_back(score_cells(heading_for(evaluation), evaluation.overall));
    rows.back().emplace_back(decimal(evaluation.chance, 2));
  }
  return element("h2", "Scores") +
         table({"Model", "Windows", "Accuracy", "Mean AUC", "R²", "r", "Chance"}, rows, 1) +
         element("p",
                 "Where everyone has the levels in one order, a model may have learned drift, such as "
                 "fatigue or a mask that shifts, and not the level. These scores cannot tell the two apart.");
}

Html importance_table(const HoldoutStudy& study) {
  ScoreRows rows;
  for (const auto& [feature, lost] : study.importance) {
    if (rows.size() < 8) rows.push_back({feature, decimal(lost, 3)});
  }
  return element(
      "div",
      element("h3", fmt::format("Permutation importance: the leading features of {}", study.features)) +
          table({"Feature", "Accuracy lost on the test part when it is shuffled"}, rows, 1),
      "together");
}

Html two_level_overview(const Appraisal& appraisal) {
  ScoreRows rows;
  for (const auto& [features, part, people, score] : appraisal.two_level_rows())
    rows.push_back({std::to_string(features), part, std::to_string(people), std::to_string(score.count),
                    decimal(score.accuracy, 2), decimal(score.sensitivity(), 2),
                    decimal(score.specificity(), 2), decimal(score.mean_auc, 2)});
  Html html = element("h2", "Scores") + table({"Features", "Tested on", "People", "Examples", "Accuracy",
                                               "Sensitivity", "Specificity", "AUC"},
                                              rows, 2);
  html +=
      element("p", fmt::format("Always naming the commoner level would have an accuracy of {:.2f}. Where the "
                               "baseline always comes first, a model may have learned that time has passed.",
                               appraisal.evaluations.front().chance));
  if (appraisal.holdouts.empty()) return html;
  const HoldoutStudy& split = appraisal.holdouts.front();
  html += fact_list({{"Training part", join(split.training.people, ", ")},
                     {"Test part", join(split.test.people, ", ")},
                     {"Holdout part", join(split.holdout.people, ", ")}});
  for (const HoldoutStudy& study : appraisal.holdouts) html += importance_table(study);
  return html;
}

Html people_table(const Evaluation& evaluation) {
  std::vector<Html> headings{"Person", "Windows", "Accuracy", "Mean AUC", "R²", "r"};
  for (const LevelScore& level : evaluation.overall.levels) headings.emplace_back("At " + level.name);
  ScoreRows rows;
  const auto add = [&](const Html& name, const ModelScore& score) {
    rows.push_back(score_cells(name, score));
    for (const LevelScore& level : score.levels)
      rows.back().emplace_back(decimal(level.accuracy, 2) + " / " + decimal(level.roc.area, 2));
  };
  for (const ModelScore& person : evaluation.people) add(person.person, person);
  add(element("b", "All"), evaluation.overall);
  return table(headings, rows, 1) + element("p",
                                            "At a level: the share of its windows that were named rightly / "
                                            "its AUC against the other levels.",
                                            "aside");
}

Html evaluation_section(const Dataset& data, const Evaluation& evaluation) {
  Html plots = roc_plot("ROC: each level against the rest", evaluation.overall.levels);
  if (!evaluation.pairs.empty()) {
    plots += roc_plot("ROC: each pair's own forest", evaluation.pairs);
  } else if (data.has_numeric_levels()) {
    std::vector<std::vector<double>> estimates(data.levels.size());
    for (const auto& tested : evaluation.tested)
      estimates[data.examples[tested.row].level].push_back(tested.prediction.value);
    plots += spread_plot("Estimated level", data.levels, estimates, true);
  }
  Html html =
      element("div", element("h2", heading_for(evaluation)) + plots, "together") + people_table(evaluation);
  ScoreRows pairs;
  for (const LevelScore& pair : evaluation.pairs)
    pairs.push_back(
        {pair.name, std::to_string(pair.count), decimal(pair.accuracy, 2), decimal(pair.roc.area, 2)});
  return pairs.empty() ? html : html + table({"Pair of levels", "Windows", "Accuracy", "AUC"}, pairs, 1);
}

/// The study looked at each person's own curves for the breath.
Html curves_by_person(const Evaluation& evaluation) {
  Html html = element("h3", heading_for(evaluation));
  for (const ModelScore& person : evaluation.people) html += roc_plot(person.person, person.levels);
  return html;
}

Html divergence_section(const Dataset& data) {
  if (data.feature_names.front() != "divergence") return {};
  std::vector<std::vector<double>> values(data.levels.size());
  for (const Example& example : data.examples) values[example.level].push_back(example.features.front());
  return element("div",
                 element("h2", "Divergence from the baseline") +
                     spread_plot("Spectral distance, % of the baseline", data.levels, values, false),
                 "together");
}

Html method_section(const Appraisal& appraisal) {
  Html html = element("h2", "Method");
  if (appraisal.is_paired()) {
    return html +
           element(
               "p",
               "An example is the size of each feature's difference between a minute and one of the same "
               "person's baseline minutes. No person is on both sides of a fold or a split. SMOTE, scaling, "
               "the principal components and the regression are fitted on the training side alone. Examples "
               "of one person share their minutes, so the number of people says how far to trust a score.");
  }
  html += element("p",
                  "Every score is of windows that the model was not trained on. No reading, task or file is "
                  "split between training and test. An unseen person is in no training fold. Among others, "
                  "or alone, half of the person's readings, tasks or files train and the other half test, "
                  "and then the halves change places.");
  html += element(
      "p",
      appraisal.divergence
          ? "Features are changes from the person's baseline, which is itself neither trained nor tested on."
          : "Features are used as they are, with no baseline.");
  html += element("p",
                  "R² and r set the estimated level against the true one. Chance is the accuracy of always "
                  "naming the commonest level. Windows from one person are not independent, so the number of "
                  "people, and not of windows, says how far to trust a score.");
  return html;
}

}  // namespace

std::string appraisal_report(const Appraisal& appraisal) {
  const Dataset& data = appraisal.gathered.data;
  const std::string title = "Model evaluation: " + appraisal.kind;
  Html body = element("h1", title);
  if (appraisal.gathered.is_simulated())
    body += element("p", "SIMULATED: these scores show that the pipeline works, and nothing about people.",
                    "notice");
  if (appraisal.shuffled)
    body +=
        element("p", "SHUFFLED LABELS: this is a control, and every score should be at chance.", "notice");
  if (!appraisal.caveat().empty()) body += element("p", appraisal.caveat(), "notice");
  std::vector<std::string> levels;
  levels.reserve(data.levels.size());
  for (const Level& level : data.levels) levels.push_back(level.name);
  body += fact_list(
      {{fmt::format("People ({})", data.people().size()), join(data.people(), ", ")},
       {"Levels", join(levels, ", ")},
       {"Windows", fmt::format("{}, of {} features each", data.examples.size(), data.feature_names.size())},
       {"Seed", fmt::format("{}{}", appraisal.training.seed,
                            appraisal.evaluations.front().method < Method::logistic
                                ? fmt::format(", with {} trees in a forest", appraisal.training.trees)
                                : "")}});
  body += appraisal.is_paired() ? two_level_overview(appraisal) : overview(appraisal);
  if (const auto notes = appraisal.notes(); !notes.empty())
    body += element("h2", "Left out") + bullet_list(notes);
  body += divergence_section(data);
  for (const Evaluation& evaluation : appraisal.evaluations) body += evaluation_section(data, evaluation);
  body += method_section(appraisal) + element("h2", "ROC of each person");
  for (const Evaluation& evaluation : appraisal.evaluations) body += curves_by_person(evaluation);
  ScoreRows sources;
  for (const Provenance& source : appraisal.gathered.sources)
    sources.push_back({source.person, source.source, std::to_string(source.windows)});
  return page(title, body + element("h2", "Data") + table({"Person", "From", "Windows"}, sources, 2));
}

}  // namespace capnolab
