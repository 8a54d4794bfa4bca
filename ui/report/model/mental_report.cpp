#include "ui/report/model/mental_report.hpp"

#include <fmt/core.h>

#include "core/json.hpp"
#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/report/figure.hpp"

namespace capnolab {
namespace {

using Cells = std::vector<std::vector<Html>>;

Html aside(const std::string& words) { return element("p", words, "aside"); }

Html group_section(const MentalValidation& validation) {
  Cells rows;
  for (std::size_t i = 0; i < feature_sets().size(); ++i) {
    const Estimate accuracy = validation.accuracy_of(i);
    rows.push_back({feature_sets()[i].name, feature_sets()[i].description, std::to_string(accuracy.count),
                    decimal(accuracy.mean, 2), decimal(accuracy.deviation, 2)});
  }
  return element("h2", "Everyone") + table({"Set", "Features", "People", "Mean accuracy", "SD"}, rows, 2);
}

Html accuracy_section(const PersonValidation& person) {
  Cells rows;
  std::map<std::string, std::vector<std::string>> untried;
  for (const SetResult& result : person.sets) {
    if (!result.reason.empty()) {
      untried[result.reason].emplace_back(result.set->name);
      continue;
    }
    rows.push_back({result.set->name, result.set->description,
                    fmt::format("{} and {}", result.low_scores.size(), result.high_scores.size()),
                    std::to_string(result.folds), element("b", decimal(result.accuracy, 2)),
                    decimal(result.electrode_accuracy, 2)});
  }
  Html html =
      element("h3", "Accuracy") +
      table({"Set", "Features", "Low and high windows", "Folds", "Averaged", "One electrode"}, rows, 2);
  for (const auto& [reason, sets] : untried)
    html += aside(fmt::format("Not tested: {}, since {}.", join(sets, ", "), reason));
  return html;
}

Html order_section(const PersonValidation& person) {
  Html html = element("h3", "Does the unseen 1-back fall between rest and the 3-back?");
  if (std::ranges::none_of(person.orders, [](const LoadOrder& order) { return order.light.count > 0; }))
    return html + element("p", "It cannot be told: there is no usable window of light work.");
  Figure figure("Score in %, mean and SD of the windows", 0, 3, false, 170);
  figure.include(0);
  figure.include(100);
  Cells rows;
  for (const LoadOrder& order : person.orders) {
    const std::size_t series = rows.size();
    rows.push_back({Figure::symbol_of(series) + " " + order.set->name});
    double x = 0.44 + 0.12 * static_cast<double>(series);
    for (const Estimate& scores : {order.rest, order.light, order.heavy}) {
      figure.point(x++, scores.mean, scores.deviation, series);
      rows.back().emplace_back(decimal(scores.mean, 0));
    }
    const auto between = order.is_between();
    rows.back().push_back(element("b", !between ? "–" : *between ? "Yes" : "No"));
  }
  figure.label(0.5, "rest (breath counting)");
  figure.label(1.5, "light (1-back)");
  figure.label(2.5, "heavy (3-back)");
  return html + table({"Set", "Rest, %", "Light, %", "Heavy, %", "Between"}, rows, 1) + figure.svg();
}

Html p_cell(double p) {
  const std::string text = p < 0.001 ? "<0.001" : decimal(p, 3);
  return p < 0.05 ? element("b", text) : Html(text);
}

Html trial_figure(const std::string& title, const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  Figure figure(title, 1, count, false, 100);
  for (std::size_t i = 0; i < values.size(); ++i) figure.add(static_cast<double>(i + 1), values[i]);
  for (const double trial : {1.0, std::round(count / 2), count}) figure.label(trial, decimal(trial, 0));
  return figure.svg();
}

Html novel_section(const NovelTask& task) {
  Html html = element("h3", fmt::format("Picture task '{}', from {} in {}", task.name,
                                        format_duration(task.start.time_since_epoch()),
                                        Path(task.source).filename().string())) +
              trial_figure("Reaction time in s, by trial", task.by_trial.at("reaction_time"));
  for (const MentalState state : mental_states) {
    if (!task.by_trial.contains(name_of(state))) continue;
    Cells rows(longest_trial_window);
    for (const TaskCorrelation& each : task.correlations) {
      if (each.state != state) continue;
      auto& row = rows.at(each.window - 1);
      if (row.empty()) row.emplace_back(std::to_string(each.window));
      row.insert(row.end(), {decimal(each.correlation, 2), p_cell(each.p_shuffled), p_cell(each.p_shifted)});
    }
    html += trial_figure(title_of(name_of(state)) + " in %, by trial", task.by_trial.at(name_of(state))) +
            table({title_of(name_of(state)) + ", over trials", "Accuracy: r", "p, shuffled", "p, shifted",
                   "Reaction time: r", "p, shuffled", "p, shifted"},
                  rows, 0);
  }
  return html;
}

Html person_section(const PersonValidation& person) {
  Html html = element("h2", person.person);
  for (const auto& [state, why] : person.unbuilt)
    html += element("p", fmt::format("No {} model was built: {}.", state, why), "notice");
  std::vector<std::pair<std::string, Html>> facts{
      {"Electrodes", std::to_string(person.cleaning.mixing.size())},
      {"Mind wanderings", std::to_string(person.wanderings)}};
  for (const auto& [label, words] : describe_cleaning(person.cleaning)) facts.emplace_back(label, words);
  html += fact_list(facts) + accuracy_section(person) + order_section(person);
  for (const NovelTask& task : person.novel) html += novel_section(task);
  if (person.novel.empty())
    html += element("h3", "Picture task") + element("p", "No recording of it was given.");
  return html;
}

Html method_section() {
  const auto point = [](const std::string& words) { return element("li", words); };
  return element("h2", "How to read this") +
         element(
             "ul",
             point("Accuracy is the mean of that on the two classes, so chance is 0.50. Each class is cut in "
                   "order into ten folds, or as many as it has windows. No window is trained on that shares "
                   "EEG or beats with one under test.") +
                 point("“Averaged” is the score itself: the mean of the electrodes' models. “One electrode” "
                       "is the mean accuracy of those models, each alone.") +
                 point("Rest and heavy work are one stretch of time each. Whatever else differs between "
                       "them, such as posture, jaw muscles or drying gel, counts as success, so these "
                       "accuracies are optimistic. The cleaning was fitted on both, without their labels.") +
                 point(fmt::format("“Shuffled” is a permutation test of {} shuffles of the trials. It takes "
                                   "them to be independent, so slow drifts pass it far too easily. “Shifted” "
                                   "tries every circular shift, which keeps each series' memory; trust it "
                                   "where the two disagree. Bold is p below 0.05, with no correction for the "
                                   "number of tests. A dash means a series that is constant or too short.",
                                   association_shuffles)) +
                 point("The scores are advice, and no clinical measure."));
}

}  // namespace

std::vector<std::pair<std::string, std::string>> describe_cleaning(const Cleaning& cleaning) {
  std::vector<std::string> rejected;
  rejected.reserve(cleaning.rejected.size());
  for (const auto& [name, reason] : cleaning.rejected)
    rejected.push_back(fmt::format("{} ({})", name, reason));
  std::vector<std::string> dropped;
  for (const SuspectComponent& suspect : cleaning.suspects) {
    if (suspect.dropped)
      dropped.push_back(fmt::format("{} (r {:.2f})", suspect.follows, suspect.correlation));
  }
  return {{"Mains", cleaning.layout.mains ? with_unit(cleaning.layout.mains->value, "Hz") : "50 and 60 Hz"},
          {"Rejected", rejected.empty() ? "no channel" : join(rejected, ", ")},
          {"Dropped", fmt::format("{} of {} components{}{}", dropped.size(), cleaning.components,
                                  dropped.empty() ? "" : ", which followed ", join(dropped, ", "))},
          {"Fault index",
           fmt::format("{:.3f} before, {:.3f} after", cleaning.faults_before, cleaning.faults_after)}};
}

std::string mental_report(const MentalValidation& validation) {
  Html body = element("h1", "Validation of the mental state scores");
  if (validation.is_simulated())
    body += element("p", "SIMULATED: these scores show that the pipeline works, and nothing about people.",
                    "notice");
  if (validation.shuffled)
    body += element("p", "SHUFFLED LABELS: every score should be at chance.", "notice");
  if (!validation.notes.empty()) body += bullet_list(validation.notes);
  if (validation.people.size() > 1) body += group_section(validation);
  for (const PersonValidation& person : validation.people) body += person_section(person);
  return page("Mental state validation", body + method_section());
}

}  // namespace capnolab
