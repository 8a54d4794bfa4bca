#include <fmt/core.h>

#include "agents/models/model_file.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "ui/cli/models/arguments.hpp"
#include "ui/cli/terminal/progress_line.hpp"
#include "ui/report/model/appraisal.hpp"

namespace capnolab {
namespace {

void print_model(const Model& model) {
  std::vector<std::string> levels;
  levels.reserve(model.predictor.levels.size());
  for (const Level& level : model.predictor.levels) levels.push_back(level.name);
  CardLines lines;
  const auto line = [&](const char* label, const std::string& text) { lines.emplace_back(label, text); };
  line("Model", fmt::format("{}, {}, on {} features{}", model.kind, name_of(model.predictor.method),
                            model.predictor.logistic ? model.predictor.logistic->weights.size()
                                                     : model.feature_names.size(),
                            model.divergence ? " set against the person's baseline" : ""));
  line("Levels", join(levels, ", "));
  if (const std::string caveat = label_caveat(model.kind, model.predictor.levels); !caveat.empty())
    line("Note", caveat);
  if (model.rate.value > 0)
    line("Sample rate", with_unit(model.rate.value, "Hz") +
                            (model.rate == window_kind(model.kind).full_rate ? " or more" : ""));
  print_card(model, lines);
}

class TrainModel final : public Subcommand {
  void declare(Arguments& arguments) override {
    given_.declare(arguments);
    arguments.required("--out", out_, "FILE", "A new file for the model, such as breath.json");
  }

  void train() const {
    GatherOrder order = given_.order();
    const auto wanted = given_.method();
    Model model;
    make_new_file(out_, [&](const Path& file) {
      ProgressLine progress("Measuring");
      order.progress = progress.callback();
      const Gathered gathered = gather_windows(order);
      print_notes(gathered.notes);
      Method usual = order.kind->methods.front().first;
      if (usual == Method::regressor && !gathered.data.has_numeric_levels()) usual = Method::classifier;
      model = train_model(order, gathered, given_.training(wanted.value_or(usual)));
      order.progress(1);
      write_file(file, to_json(model) + '\n');
    });
    print_model(model);
  }

  ExitStatus run() override {
    const auto mental = given_.mental_order();
    mental ? train_mental(*mental, out_) : train();
    fmt::print("Wrote {}. 'capnolab model evaluate' tells how well such a model does.\n", printable(out_));
    return ExitStatus::completed;
  }

  ModelArguments given_;
  std::string out_;
};

class ShowModel final : public Subcommand {
  void declare(Arguments& arguments) override { arguments.required("model", file_, "", "A model file"); }

  ExitStatus run() override {
    const auto model = read_any_model(file_);
    const auto* mental = std::get_if<MentalModel>(&model);
    mental != nullptr ? print_mental_card(*mental) : print_model(std::get<Model>(model));
    return ExitStatus::completed;
  }

  std::string file_;
};

}  // namespace

std::unique_ptr<Subcommand> train_action() { return std::make_unique<TrainModel>(); }
std::unique_ptr<Subcommand> show_action() { return std::make_unique<ShowModel>(); }

}  // namespace capnolab
