#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/report/figure.hpp"
#include "ui/report/study/study.hpp"

namespace capnolab {
namespace {

using Cells = std::vector<std::vector<Html>>;
using Tables = std::span<const StudyTable>;

std::string p_value(double p) { return p < 0.001 ? "< 0.001" : decimal(p, 3); }
std::string task_name(const StudyTable& table) { return table.task.empty() ? "whole step" : table.task; }

/// "reading-1" and "reading-2" are shown together.
std::string family_of(const StudyTable& table) {
  const std::string name = task_name(table);
  return name.substr(0, std::max<std::size_t>(1, name.find_last_not_of("0123456789-_ ") + 1));
}

/// By its level, unless that would not tell it from another.
std::string condition_name(const Study& study, std::size_t index) {
  const auto& all = study.conditions;
  const bool shared = std::count_if(all.begin(), all.end(),
                                    [&](const auto& other) { return other.co2 == all[index].co2; }) > 1;
  return shared || all[index].co2.value <= 0 ? all[index].step : with_unit(all[index].co2.value, "%");
}

Html descriptives(const Study& study, Tables family, const std::string& title, int decimals) {
  const std::size_t conditions = study.conditions.size();
  Figure figure(title + ": mean and SD", -0.5, static_cast<double>(conditions) - 0.5, false, 170);
  std::vector<Html> headings{"Mean (SD), n"};
  Cells rows;
  for (std::size_t i = 0; i < conditions; ++i) headings.emplace_back(condition_name(study, i));
  for (std::size_t task = 0; task < family.size(); ++task) {
    rows.push_back({(family.size() > 1 ? Figure::symbol_of(task) + " " : "") + task_name(family[task])});
    for (std::size_t i = 0; i < conditions; ++i) {
      const Estimate estimate = family[task].summary(i);
      rows.back().emplace_back(fmt::format("{} ({}), {}", decimal(estimate.mean, decimals),
                                           decimal(estimate.deviation, decimals), estimate.count));
      const double offset =
          0.5 * (static_cast<double>(task) + 0.5) / static_cast<double>(family.size()) - 0.25;
      figure.point(static_cast<double>(i) + offset, estimate.mean, estimate.deviation, task);
      if (task == 0) figure.label(static_cast<double>(i), condition_name(study, i));
    }
  }
  return element("div", figure.svg() + table(headings, rows, 1), "together");
}

Html tests(const Study& study, Tables tables, int decimals) {
  if (study.conditions.size() < 2) return {};
  Cells anovas;
  Cells pairs;
  std::vector<Html> headings{"Pair"};
  for (const StudyTable& each : tables) {
    const Measurements complete = each.complete();
    const Anova test = repeated_measures_anova(complete);
    anovas.push_back(
        {task_name(each), std::to_string(complete.size()), decimal(test.f, 2),
         decimal(test.epsilon * test.effect_df, 2) + ", " + decimal(test.epsilon * test.error_df, 2),
         decimal(test.epsilon, 3), p_value(test.corrected_p), decimal(test.partial_eta_squared, 3)});
    headings.emplace_back(task_name(each));
    const auto comparisons = compare_pairs(complete, study.conditions.size());
    for (std::size_t i = 0; i < comparisons.size(); ++i) {
      const Comparison& pair = comparisons[i];
      if (i == pairs.size())
        pairs.push_back(
            {element("span", condition_name(study, pair.second) + " − " + condition_name(study, pair.first),
                     "unbroken")});
      const std::string cell =
          fmt::format("{} ({})", decimal(pair.difference, decimals), p_value(pair.holm_p));
      pairs[i].push_back(pair.holm_p < 0.05 ? element("b", cell) : Html(cell));
    }
  }
  return element(
             "div",
             element("h3",
                     "Repeated-measures ANOVA across conditions, with the Greenhouse-Geisser correction") +
                 table({"Task", "n", "F", "df", "ε", "p", "Partial η²"}, anovas, 1),
             "together") +
         element("div",
                 element("h3", "Pairwise differences, each with its p by Holm's method") +
                     table(headings, pairs, 1),
                 "together");
}

Html measure_section(const Study& study, Tables tables) {
  const std::string title =
      title_of(tables[0].measure) + (tables[0].unit.empty() ? "" : ", " + tables[0].unit);
  std::vector<double> all;
  for (const auto& row : tables.back().values) all.insert(all.end(), row.begin(), row.end());
  const int decimals = decimals_for(all) + 1;
  Html html = element("h2", title);
  for (Tables rest = tables; !rest.empty();) {
    const auto count = std::find_if(rest.begin(), rest.end(),
                                    [&](const auto& each) { return family_of(each) != family_of(rest[0]); }) -
                       rest.begin();
    html += descriptives(study, rest.first(count), title + ", " + family_of(rest[0]), decimals);
    rest = rest.subspan(count);
  }
  return html + tests(study, tables, decimals);
}

}  // namespace

std::string study_report(const Study& study) {
  Html body = element("h1", "Study: " + study.protocol);
  if (study.simulated)
    body +=
        element("p", "SIMULATED: no real participants. These figures say nothing about people.", "notice");
  body += fact_list(
      {{fmt::format("Participants ({})", study.participants.size()), join(study.participants, ", ")}});
  Cells rows;
  for (const auto& [recording, participant, from, reason] : study.left_out)
    rows.push_back({participant, recording, from.empty() ? "everything" : title_of(from), reason});
  body += element("h2", "Left out") +
          (rows.empty() ? element("p", "Nobody.") : table({"Participant", "Recording", "From", "Why"}, rows));
  if (!rows.empty())
    body += element("p",
                    "Those whom a limit stops are often those who respond most, so leaving them out can "
                    "understate an effect.",
                    "aside");
  for (Tables rest = study.tables; !rest.empty();) {
    const auto count = std::find_if(rest.begin(), rest.end(),
                                    [&](const auto& each) { return each.measure != rest[0].measure; }) -
                       rest.begin();
    body += measure_section(study, rest.first(count));
    rest = rest.subspan(count);
  }
  body += element("h2", "Method") + element("p",
                                            "Each value is one participant's mean over a task or a step, "
                                            "less any pause. It counts only if that was completed, and good "
                                            "samples fill half of it. A rise is from the participant's own "
                                            "baseline. The tests use those who have a value in every "
                                            "condition. Pairs are compared by two-sided paired t tests, "
                                            "corrected within one measure and task, and not across them. "
                                            "Where every participant has the conditions in one order, their "
                                            "effect cannot be told from that of time.");
  return page("Study: " + study.protocol, body);
}

}  // namespace capnolab
