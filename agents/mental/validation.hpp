#pragma once

#include <optional>
#include <string>
#include <vector>

#include "agents/mental/mental_model.hpp"
#include "analysis/statistics/association.hpp"
#include "analysis/statistics/estimate.hpp"

namespace capnolab {

struct SetResult : CrossValidation {
  const FeatureSet* set = nullptr;
  std::string reason;  ///< why there is none

  static void fields(auto& self, auto&& field) {
    field("set", std::string(self.set->name));
    field("state", self.set->state);
    field("low_windows", self.low_scores.size());
    field("high_windows", self.high_scores.size());
    field("folds", self.folds);
    field("accuracy", self.accuracy);
    field("electrode_accuracy", self.electrode_accuracy);
    field("reason", self.reason);
  }
};

/// Scores in percent. Those of rest and of heavy work are from the folds.
struct LoadOrder {
  const FeatureSet* set = nullptr;
  Estimate rest;
  Estimate light;
  Estimate heavy;

  std::optional<bool> is_between() const {
    if (light.count == 0) return std::nullopt;
    return rest.mean < light.mean && light.mean < heavy.mean;
  }

  static void fields(auto& self, auto&& field) {
    field("state", self.set->state);
    field("set", std::string(self.set->name));
    field("rest_pct", self.rest.mean);
    field("light_pct", self.light.mean);
    field("heavy_pct", self.heavy.mean);
    field("light_is_between", self.is_between());
  }
};

struct TaskCorrelation : Association {
  MentalState state = MentalState::fatigue;
  std::string measure;  ///< accuracy or reaction_time
  std::size_t window = 1;

  static void fields(auto& self, auto&& field) {
    field("state", self.state);
    field("measure", self.measure);
    field("window_trials", self.window);
    field("pearson_r", self.correlation);
    field("p_permutation", self.p_shuffled);
    field("p_circular_shift", self.p_shifted);
  }
};

inline constexpr std::size_t longest_trial_window = 10;

/// One picture task. Two are never pooled, since a change of task would pass for a correlation.
struct NovelTask {
  std::string source;
  std::string name;
  RunTime start;
  std::map<std::string, std::vector<double>> by_trial;  ///< each score and each measure
  std::vector<TaskCorrelation> correlations;

  static void fields(auto& self, auto&& field) {
    field("source", self.source);
    field("task", self.name);
    field("start_s", self.start);
    field("trials", self.by_trial);
    field("correlations", self.correlations);
  }
};

struct PersonValidation {
  std::string person;
  bool simulated = false;
  Cleaning cleaning;
  std::size_t wanderings = 0;
  std::map<std::string, std::string> unbuilt;
  std::vector<SetResult> sets;
  std::vector<LoadOrder> orders;
  std::vector<NovelTask> novel;

  static void fields(auto& self, auto&& field) {
    field("person", self.person);
    field("simulated", self.simulated);
    field("mind_wanderings", self.wanderings);
    field("not_built", self.unbuilt);
    field("sets", self.sets);
    field("order_of_loads", self.orders);
    field("picture_tasks", self.novel);
    field("cleaning", self.cleaning);
  }
};

struct MentalValidation {
  bool shuffled = false;
  std::vector<PersonValidation> people;
  std::vector<std::string> notes;

  bool is_simulated() const { return std::ranges::any_of(people, &PersonValidation::simulated); }
  /// Of each set, over the people who have it.
  Estimate accuracy_of(std::size_t set) const;
  std::map<std::string, double> mean_accuracies() const;

  static void fields(auto& self, auto&& field) {
    field("kind", std::string(mental_kind));
    field("simulated", self.is_simulated());
    field("shuffled_labels", self.shuffled);
    field("mean_accuracy", self.mean_accuracies());
    field("people", self.people);
    field("notes", self.notes);
  }
};

/// A control: any accuracy above chance is then a leak.
void shuffle_classes(MentalCalibration& calibration, std::uint64_t seed);

PersonValidation validate_person(const MentalCalibration& calibration, const MentalModel& model);

}  // namespace capnolab
