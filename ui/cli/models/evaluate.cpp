#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "ui/cli/models/arguments.hpp"
#include "ui/cli/terminal/progress_line.hpp"
#include "ui/report/html.hpp"
#include "ui/report/model/appraisal.hpp"

namespace capnolab {
namespace {

void print_two_level_scores(const Appraisal& appraisal) {
  if (const std::string caveat = appraisal.caveat(); !caveat.empty()) fmt::print("{}\n", printable(caveat));
  constexpr std::string_view row = "{:>8}  {:<34} {:>6} {:>8} {:>9} {:>12} {:>12} {:>5}\n";
  fmt::print(row, "features", "tested on", "people", "examples", "accuracy", "sensitivity", "specificity",
             "AUC");
  for (const auto& [features, part, people, score] : appraisal.two_level_rows())
    fmt::print(row, features, part, people, score.count, decimal(score.accuracy, 2),
               decimal(score.sensitivity(), 2), decimal(score.specificity(), 2), decimal(score.mean_auc, 2));
}

void print_scores(const Appraisal& appraisal) {
  print_cautions(appraisal.gathered.is_simulated(), appraisal.shuffled);
  if (appraisal.is_paired()) return print_two_level_scores(appraisal);
  constexpr std::string_view row = "{:<11} {:<13} {:>7} {:>9} {:>7} {:>9} {:>7} {:>6}\n";
  fmt::print(row, "method", "scheme", "windows", "accuracy", "chance", "mean AUC", "R2", "r");
  for (const Evaluation& each : appraisal.evaluations) {
    const ModelScore& score = each.overall;
    fmt::print(row, name_of(each.method), name_of(each.scheme), score.count, decimal(score.accuracy, 2),
               decimal(each.chance, 2), decimal(score.mean_auc, 2), decimal(score.r_squared, 2),
               decimal(score.pearson_r, 2));
  }
}

class EvaluateModels final : public Subcommand {
  void declare(Arguments& arguments) override {
    given_.declare(arguments);
    arguments.required("--out", out_, "DIR", "A new folder for the report and its tables");
    arguments.optional("--scheme", scheme_, "SCHEME",
                       "unseen, among-others or alone (default: the kind's own)");
    arguments.optional("--folds", parts_, 2, 1000, "Parts to deal the people into (default: 5)");
    arguments.flag("--shuffle-labels", shuffle_, "A control: deal each person's labels out at random");
    arguments.flag("--save-windows", save_windows_, "Also write every window's features, as windows.csv");
    arguments.flag("--json", json_, "Print one JSON object");
  }

  std::vector<std::pair<Method, Scheme>> trials(const GatherOrder& order) const {
    auto methods = order.kind->methods;
    if (const auto wanted = given_.method()) {
      std::erase_if(methods, [&](const auto& each) { return each.first != *wanted; });
      if (methods.empty())
        methods.push_back({*wanted, {*wanted >= Method::normal ? Scheme::alone : Scheme::unseen}});
    }
    std::vector<std::pair<Method, Scheme>> pairs;
    for (auto [method, schemes] : methods) {
      if (method >= Method::normal && !order.divergence && !order.kind->is_ready_made()) continue;
      if (!scheme_.empty())
        schemes = {static_cast<Scheme>(choose_word("--scheme", scheme_, enum_names(Scheme{})))};
      if (order.kind->paired && schemes != std::vector{Scheme::unseen})
        throw InputError(
            "all of a person's examples share their baseline, so this kind is tested only on unseen people");
      for (const Scheme scheme : schemes) pairs.emplace_back(method, scheme);
    }
    return pairs;
  }

  /// The full model, and the smaller one where the kind has that.
  std::vector<Training> trainings(const GatherOrder& order, Method method) const {
    std::vector all{given_.training(method)};
    if (order.kind->time_domain > 0 && !all.front().leading_features)
      all.emplace_back(all.front()).leading_features = order.kind->time_domain;
    return all;
  }

  Appraisal appraise(GatherOrder order) const {
    const auto pairs = trials(order);
    ProgressLine line("Evaluating");
    order.progress = part_of(line.callback(), 0, 2);
    Appraisal appraisal{order.kind->name, order.diverges(), shuffle_, given_.training(Method{})};
    appraisal.gathered = gather_windows(order);
    if (shuffle_) shuffle_levels(appraisal.gathered.data, appraisal.training.seed);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const auto [method, scheme] = pairs[i];
      try {
        for (const Training& training : trainings(order, method)) {
          appraisal.evaluations.push_back(evaluate(appraisal.gathered.data, training, scheme,
                                                   parts_.value_or(5),
                                                   part_of(part_of(line.callback(), 1, 2), i, pairs.size())));
        }
      } catch (const UnfitData& error) {
        appraisal.untried.push_back(
            fmt::format("{}, {}: {}", name_of(method), name_of(scheme), error.what()));
      }
    }
    try {
      for (const Training& training : trainings(order, Method::logistic)) {
        if (order.kind->paired)
          appraisal.holdouts.push_back(study_holdout(appraisal.gathered.data, training));
      }
    } catch (const UnfitData& error) {
      appraisal.untried.push_back(fmt::format("the 60/20/20 split: {}", error.what()));
    }
    return appraisal;
  }

  void evaluate_shared() const {
    const GatherOrder order = given_.order();
    Appraisal appraisal;
    make_new_folder(out_, [&](const Path& folder) {
      appraisal = appraise(order);
      print_notes(appraisal.notes());
      if (appraisal.evaluations.empty())
        throw InputError("too little data for any evaluation; " + appraisal.untried.at(0));
      write_file(folder / "report.html", appraisal_report(appraisal));
      write_file(folder / "scores.json", appraisal_json(appraisal));
      write_file(folder / "predictions.csv", prediction_table(appraisal));
      if (save_windows_) write_file(folder / "windows.csv", window_table(appraisal.gathered));
    });
    json_ ? fmt::print("{}", appraisal_json(appraisal)) : print_scores(appraisal);
  }

  ExitStatus run() override {
    const auto mental = given_.mental_order();
    if (mental && (!scheme_.empty() || parts_ || save_windows_))
      throw InputError(
          "a mental model is tested within each person, and takes no --scheme, --folds or --save-windows");
    mental ? evaluate_mental(*mental, out_, shuffle_, json_) : evaluate_shared();
    if (!json_) fmt::print("Wrote {}\n", printable((Path(out_) / "report.html").string()));
    return ExitStatus::completed;
  }

  ModelArguments given_;
  std::string out_;
  std::string scheme_;
  std::optional<std::int64_t> parts_;
  bool shuffle_ = false;
  bool save_windows_ = false;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> evaluate_action() { return std::make_unique<EvaluateModels>(); }

}  // namespace capnolab
