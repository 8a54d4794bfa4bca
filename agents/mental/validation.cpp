#include "agents/mental/validation.hpp"

#include "analysis/signal/describe.hpp"
#include "core/json.hpp"

namespace capnolab {
namespace {

std::vector<double> known_scores(const Scorer& scorer, std::span<const MentalWindow> windows) {
  std::vector<double> scores;
  for (const MentalWindow& window : windows) {
    if (const Percent score = scorer(window); !std::isnan(score.value)) scores.push_back(score.value);
  }
  return scores;
}

NovelTask correlate(const std::string& source, const PictureTask& pictures,
                    const std::vector<MentalWindow>& windows, const MentalModel& model) {
  NovelTask task{source, pictures.period.task, pictures.period.start};
  for (const PictureTrial& trial : pictures.trials) {
    task.by_trial["accuracy"].push_back(trial.correct ? 1 : 0);
    task.by_trial["reaction_time"].push_back(trial.reaction.count());
    const auto from = [&](Seconds time) {
      return std::ranges::lower_bound(windows, time, {}, &MentalWindow::end);
    };
    for (const MentalState state : mental_states) {
      if (const Scorer* scorer = model.scorer_of(state))
        task.by_trial[name_of(state)].push_back(
            mean_of(known_scores(*scorer, {from(trial.onset), from(trial.end)})));
    }
  }
  for (const MentalState state : mental_states) {
    for (const char* measure : {"accuracy", "reaction_time"}) {
      for (std::size_t window = 1; window <= longest_trial_window && model.scorer_of(state) != nullptr;
           ++window) {
        task.correlations.push_back(
            {associate(task.by_trial[name_of(state)], task.by_trial[measure], window, model.seed), state,
             measure, window});
      }
    }
  }
  return task;
}

}  // namespace

Estimate MentalValidation::accuracy_of(std::size_t set) const {
  std::vector<double> found;
  for (const PersonValidation& person : people) {
    if (!std::isnan(person.sets.at(set).accuracy)) found.push_back(person.sets[set].accuracy);
  }
  return estimate_mean(found);
}

std::map<std::string, double> MentalValidation::mean_accuracies() const {
  std::map<std::string, double> means;
  for (std::size_t set = 0; set < feature_sets().size(); ++set)
    means[feature_sets()[set].name] = accuracy_of(set).mean;
  return means;
}

void shuffle_classes(MentalCalibration& calibration, std::uint64_t seed) {
  for (auto& [state, examples] : calibration.examples) {
    const auto order = shuffled_order(examples.size(), seed);
    const auto before = examples;
    for (std::size_t i = 0; i < examples.size(); ++i) examples[i].high = before[order[i]].high;
  }
}

PersonValidation validate_person(const MentalCalibration& calibration, const MentalModel& model) {
  PersonValidation result{model.person, calibration.is_simulated(), model.cleaning, calibration.wanderings,
                          model.unbuilt};
  for (const FeatureSet& set : feature_sets()) {
    SetResult& tried = result.sets.emplace_back(SetResult{{}, &set, calibration.obstacle_to(set)});
    if (!tried.reason.empty()) continue;
    tried = {cross_validate(set, usable_examples(set, calibration.examples.at(set.state)), model.seed), &set};
    if (std::isnan(tried.accuracy))
      tried.reason =
          "the tasks are too short for any window to be trained on that shares no beat with one under test";
    const Scorer* scorer = model.scorer_of(set.state);
    if (scorer != nullptr && scorer->set == set.name && set.state != MentalState::attention &&
        tried.reason.empty())
      result.orders.push_back({&set, estimate_mean(tried.low_scores),
                               estimate_mean(known_scores(*scorer, calibration.light)),
                               estimate_mean(tried.high_scores)});
  }
  for (std::size_t i = 0; i < calibration.sittings.size(); ++i) {
    const EegSitting& sitting = calibration.sittings[i];
    for (const PictureTask& task : sitting.picture_tasks)
      result.novel.push_back(correlate(sitting.origin.source, task, calibration.picture_windows[i], model));
  }
  return result;
}

}  // namespace capnolab
