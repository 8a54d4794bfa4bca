#include "ui/cli/models/mental.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/cli/models/arguments.hpp"
#include "ui/cli/terminal/progress_line.hpp"
#include "ui/report/html.hpp"
#include "ui/report/model/mental_report.hpp"

namespace capnolab {
namespace {

struct ScoredSecond {
  std::string source;
  Seconds time{};
  std::array<Percent, mental_states.size()> scores;

  static void fields(auto& self, auto&& field) {
    field("source", self.source);
    field("time_s", self.time);
    for (std::size_t i = 0; i < mental_states.size(); ++i)
      field(name_of(mental_states.at(i)) + "_pct", self.scores.at(i));
  }
};

struct ScoredSeconds {
  bool simulated = false;
  std::vector<ScoredSecond> seconds;

  static void fields(auto& self, auto&& field) {
    field("simulated", self.simulated);
    field("windows", self.seconds);
  }
};

void print_validation(const MentalValidation& validation) {
  print_cautions(validation.is_simulated(), validation.shuffled);
  constexpr std::string_view row = "{:<12} {:<30} {:>6} {:>9}\n";
  fmt::print(row, "set", "features", "people", "accuracy");
  for (std::size_t i = 0; i < feature_sets().size(); ++i) {
    const Estimate accuracy = validation.accuracy_of(i);
    fmt::print(row, feature_sets()[i].name, feature_sets()[i].description, accuracy.count,
               decimal(accuracy.mean, 2));
  }
  std::map<std::string, std::vector<std::string>> lacking;
  for (const PersonValidation& person : validation.people) {
    for (const auto& [state, why] : person.unbuilt)
      lacking[fmt::format("No {} model: {}", state, why)].push_back(person.person);
    for (const LoadOrder& order : person.orders) {
      if (const auto between = order.is_between())
        fmt::print("{}, {}: light work is {}between rest and heavy work ({:.0f}, {:.0f} and {:.0f} %)\n",
                   printable(person.person), order.set->name, *between ? "" : "NOT ", order.rest.mean,
                   order.light.mean, order.heavy.mean);
    }
  }
  for (const auto& [why, people] : lacking) fmt::print("{} ({})\n", why, printable(join(people, ", ")));
}

}  // namespace

void print_mental_card(const MentalModel& model) {
  CardLines lines{{"Model", fmt::format("mental, of {}, on {} electrodes at {}", model.person,
                                        model.cleaning.mixing.size(), with_unit(model.rate.value, "Hz"))}};
  for (const Scorer& scorer : model.scorers) {
    const FeatureSet& set = *find_feature_set(scorer.set);
    lines.emplace_back(title_of(name_of(set.state)), fmt::format("{}: {}", set.name, set.description));
  }
  for (const auto& [state, why] : model.unbuilt) lines.emplace_back(title_of(state), "none: " + why);
  std::ranges::move(describe_cleaning(model.cleaning), std::back_inserter(lines));
  print_card(model, lines);
}

void train_mental(const MentalOrder& order, const Path& out) {
  MentalModel model;
  make_new_file(out, [&](const Path& file) {
    std::vector<std::string> notes;
    const auto people = find_eeg_sittings(order.inputs, order.mains, notes);
    print_notes(notes);
    if (people.size() > 1)
      throw InputError(
          fmt::format("a mental model is personal, and there are {} people here, such as {} and {}; name "
                      "one person's data",
                      people.size(), people.begin()->first, people.rbegin()->first));
    ProgressLine progress("Measuring");
    model = train_mental_model(calibrate_person(people.begin()->second, progress.callback()), order.sets,
                               order.seed);
    write_file(file, to_json(model) + '\n');
  });
  print_mental_card(model);
}

void evaluate_mental(const MentalOrder& order, const Path& out, bool shuffle, bool json) {
  MentalValidation validation{shuffle};
  make_new_folder(out, [&](const Path& folder) {
    const auto people = find_eeg_sittings(order.inputs, order.mains, validation.notes);
    ProgressLine line("Evaluating");
    std::size_t done = 0;
    for (const auto& [person, readers] : people) {
      try {
        MentalCalibration calibration =
            calibrate_person(readers, part_of(line.callback(), done++, people.size()));
        if (shuffle) shuffle_classes(calibration, 1000 * order.seed + done);
        validation.people.push_back(
            validate_person(calibration, train_mental_model(calibration, order.sets, order.seed)));
      } catch (const UnfitData& error) {
        validation.notes.push_back(fmt::format("{} is left out: {}", person, error.what()));
      }
    }
    if (validation.people.empty()) throw InputError(validation.notes.back());
    if (validation.is_simulated() && !std::ranges::all_of(validation.people, &PersonValidation::simulated))
      throw InputError("some of these people are simulated and some are not; keep the two kinds apart");
    write_file(folder / "report.html", mental_report(validation));
    write_file(folder / "scores.json", to_json(validation, 2) + '\n');
  });
  print_notes(validation.notes);
  json ? fmt::print("{}\n", to_json(validation, 2)) : print_validation(validation);
}

void apply_mental(const MentalModel& model, const std::vector<std::string>& inputs, bool json) {
  if (inputs.empty()) throw InputError("name a recording, or a file of EEG");
  ScoredSeconds result{model.simulated.value_or(true)};
  for (const auto& input : inputs) {
    std::error_code error;
    const EegSitting sitting = std::filesystem::is_directory(input, error)
                                   ? read_eeg_recording(input)
                                   : read_eeg_file(input, {}, model.cleaning.layout.mains);
    model.check_use(input, sitting.layout, sitting.origin.person, sitting.origin.simulated == false);
    result.simulated = result.simulated || sitting.origin.simulated == true;
    for (const MentalWindow& window : measure_sitting(sitting, model.cleaning)) {
      ScoredSecond& second = result.seconds.emplace_back(ScoredSecond{input, window.end});
      std::ranges::transform(mental_states, second.scores.begin(),
                             [&](MentalState state) { return model.score(state, window); });
    }
  }
  if (json) return fmt::print("{}\n", to_json(result, 2));
  print_cautions(result.simulated, false);
  constexpr std::string_view row = "{:>9} {:>10} {:>9} {:>12}  {}\n";
  fmt::print(row, "time_s", "fatigue %", "stress %", "attention %", "from");
  for (const auto& [source, time, scores] : result.seconds)
    fmt::print(row, decimal(time.count(), 1), decimal(scores[0].value, 0), decimal(scores[1].value, 0),
               decimal(scores[2].value, 0), printable(source));
}

}  // namespace capnolab
