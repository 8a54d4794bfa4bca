#pragma once

#include "agents/models/model_file.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/models/mental.hpp"

namespace capnolab {

/// What `model train` and `model evaluate` are both told.
class ModelArguments {
 public:
  void declare(Arguments& arguments);

  /// These throw InputError.
  GatherOrder order() const;
  /// In place of that, for the kind `mental`.
  std::optional<MentalOrder> mental_order() const;
  std::optional<Method> method() const;
  Training training(Method method) const;

 private:
  std::string kind_;
  std::vector<std::string> inputs_;
  std::string method_;
  std::string levels_;
  std::string sets_;
  std::string mains_;
  std::string label_by_ = "co2";
  bool absolute_ = false;
  bool time_domain_ = false;
  std::optional<std::int64_t> trees_;
  std::optional<std::int64_t> seed_;
};

/// The position of an option's value among its choices. Throws InputError.
std::size_t choose_word(const char* option, const std::string& word, std::span<const char* const> choices);

/// On standard error.
void print_notes(const std::vector<std::string>& notes);
void print_cautions(bool simulated, bool shuffled);

using CardLines = std::vector<std::pair<std::string, std::string>>;
/// What every kind says of itself, round the lines of its own.
void print_card(const ModelCard& card, CardLines lines);

std::unique_ptr<Subcommand> train_action();
std::unique_ptr<Subcommand> evaluate_action();
std::unique_ptr<Subcommand> apply_action();
std::unique_ptr<Subcommand> show_action();

}  // namespace capnolab
