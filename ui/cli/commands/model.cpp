#include "core/error.hpp"
#include "ui/cli/models/arguments.hpp"

namespace capnolab {
namespace {

class ModelCommand final : public Subcommand {
  void declare(Arguments& arguments) override {
    const auto add = [&](const char* name, std::unique_ptr<Subcommand> action, const char* summary) {
      auto& [own, command] = actions_.emplace_back(arguments.action(name, summary), std::move(action));
      command->declare(own);
    };
    add("train", train_action(), "Train a model, and write it to a file");
    add("evaluate", evaluate_action(),
        "Test models on people and readings that they have not seen, and write a report");
    add("apply", apply_action(), "Estimate the level in each window");
    add("show", show_action(), "Say what a model is, and what it was trained on");
  }

  ExitStatus run() override {
    try {
      for (const auto& [own, command] : actions_) {
        if (own.was_chosen()) return command->run();
      }
    } catch (const UnfitData& error) {
      throw InputError(error.what());
    }
    throw InputError("say what to do: 'capnolab model' takes train, evaluate, apply or show");
  }

  std::vector<std::pair<Arguments, std::unique_ptr<Subcommand>>> actions_;
};

}  // namespace

std::unique_ptr<Subcommand> model_command() { return std::make_unique<ModelCommand>(); }

}  // namespace capnolab
