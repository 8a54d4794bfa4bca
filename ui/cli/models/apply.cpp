#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "agents/models/model_file.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "ui/cli/models/arguments.hpp"
#include "ui/cli/terminal/progress_line.hpp"
#include "ui/report/html.hpp"
#include "ui/report/model/appraisal.hpp"

namespace capnolab {
namespace {

struct EstimatedWindow {
  std::string person;
  std::string group;
  Seconds start{};
  std::string label;
  std::string level;
  double estimate = missing;
  Percent divergence{missing};
  std::map<std::string, double> scores;

  static void fields(auto& self, auto&& field) {
    field("person", self.person);
    field("group", self.group);
    field("start_s", self.start);
    field("label", self.label);
    field("level", self.level);
    field("estimate", self.estimate);
    field("divergence_pct", self.divergence);
    field("scores", self.scores);
  }
};

struct Estimates {
  bool simulated = false;
  std::vector<EstimatedWindow> windows;
  std::vector<RefusedClip> refused;
  std::vector<std::string> notes;

  static void fields(auto& self, auto&& field) {
    field("simulated", self.simulated);
    field("windows", self.windows);
    field("no_estimate", self.refused);
    field("notes", self.notes);
  }
};

/// A table's columns may come in any order.
std::vector<std::size_t> places_of_features(const Model& model, const Dataset& data) {
  std::vector<std::size_t> places;
  for (const auto& name : model.feature_names) {
    places.push_back(std::find(data.feature_names.begin(), data.feature_names.end(), name) -
                     data.feature_names.begin());
    if (places.back() == data.feature_names.size())
      throw InputError(fmt::format("the model needs a column named '{}'", name));
  }
  return places;
}

/// A paired window has a row for each window of the baseline, and its score is their mean.
void merge_pairs(const std::vector<Level>& levels, std::vector<EstimatedWindow>& windows) {
  std::vector<EstimatedWindow> merged;
  double count = 0;
  for (const EstimatedWindow& window : windows) {
    if (merged.empty() || merged.back().group != window.group || merged.back().start != window.start) {
      merged.push_back(window);
      count = 0;
    }
    ++count;
    EstimatedWindow& mean = merged.back();
    for (auto& [level, score] : mean.scores) score += (window.scores.at(level) - score) / count;
    mean.estimate = mean.scores.at(levels.back().name);
    mean.level = (mean.estimate > 0.5 ? levels.back() : levels.front()).name;
  }
  windows = std::move(merged);
}

Estimates estimate_all(const Model& model, const Gathered& gathered) {
  Estimates result{
      model.simulated.value_or(true) || gathered.is_simulated(), {}, gathered.refused, gathered.notes};
  for (const Provenance& source : gathered.sources) {
    model.check_use(source.source, gathered.rate, source.simulated == false);
    const auto same = [&](const Provenance& old) { return old.person == source.person; };
    if (std::any_of(model.trained_on.begin(), model.trained_on.end(), same))
      result.notes.push_back(
          fmt::format("the model was trained on {} too, so it will seem better than it is for someone new",
                      source.person));
  }
  const auto places = places_of_features(model, gathered.data);
  std::vector<double> features(places.size());
  for (const Example& example : gathered.data.examples) {
    std::transform(places.begin(), places.end(), features.begin(),
                   [&](std::size_t place) { return example.features[place]; });
    if (std::all_of(features.begin(), features.end(), [](double value) { return std::isnan(value); })) {
      result.refused.push_back({example.person, example.group, example.start, "every feature is missing"});
      continue;
    }
    const Prediction prediction = model.predictor(features);
    const auto& levels = model.predictor.levels;
    EstimatedWindow window{example.person,
                           example.group,
                           example.start,
                           gathered.data.levels[example.level].name,
                           levels[prediction.level].name,
                           prediction.value};
    if (model.feature_names.front() == "divergence") window.divergence = {features.front()};
    for (std::size_t i = 0; i < levels.size(); ++i) window.scores[levels[i].name] = prediction.scores[i];
    result.windows.push_back(std::move(window));
  }
  if (window_kind(model.kind).paired) merge_pairs(model.predictor.levels, result.windows);
  if (auto caveat = label_caveat(model.kind, model.predictor.levels); !caveat.empty())
    result.notes.push_back(std::move(caveat));
  return result;
}

void print_estimates(const Estimates& result) {
  if (result.simulated) fmt::print("SIMULATED: these estimates say nothing about people.\n");
  constexpr std::string_view row = "{:<12} {:>9} {:>8} {:>9}  {}\n";
  fmt::print(row, "person", "start_s", "label", "estimate", "from");
  for (const auto& window : result.windows) {
    fmt::print(row, printable(window.person), decimal(window.start.count(), 1), printable(window.label),
               std::isnan(window.estimate) ? printable(window.level) : fmt::format("{:.3g}", window.estimate),
               printable(window.group));
  }
  for (const auto& [person, group, start, reason] : result.refused)
    fmt::print(row, printable(person), decimal(start.count(), 1), "", "none",
               printable(fmt::format("{}: {}", group, reason)));
}

class ApplyModel final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("model", file_, "", "A model file");
    arguments.words("data", order_.inputs,
                    "Recordings, folders of them, CSV lists of files, sound files, or files of EEG");
    arguments.optional("--baseline", order_.baseline_file, "FILE",
                       "For a sound file: the same person at their baseline");
    arguments.flag("--json", json_, "Print one JSON object");
  }

  ExitStatus run() override {
    const auto any = read_any_model(file_);
    if (const auto* mental = std::get_if<MentalModel>(&any)) {
      if (!order_.baseline_file.empty()) throw InputError("a mental model takes no --baseline");
      apply_mental(*mental, order_.inputs, json_);
      return ExitStatus::completed;
    }
    const auto& model = std::get<Model>(any);
    order_.kind = &window_kind(model.kind);
    order_.divergence = model.divergence;
    order_.label_by = model.label_by;
    order_.labelled = false;
    const auto measure = [&] {
      ProgressLine progress("Measuring");
      GatherOrder order = order_;
      order.progress = progress.callback();
      return gather_windows(order);
    };
    const Estimates result = estimate_all(model, measure());
    print_notes(result.notes);
    json_ ? fmt::print("{}\n", to_json(result, 2)) : print_estimates(result);
    return ExitStatus::completed;
  }

  std::string file_;
  GatherOrder order_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> apply_action() { return std::make_unique<ApplyModel>(); }

}  // namespace capnolab
