#include "ui/cli/models/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "ui/cli/analyses/eeg.hpp"

namespace capnolab {

void ModelArguments::declare(Arguments& arguments) {
  arguments.required("kind", kind_, "", join(model_kind_names(), ", "));
  arguments.words("data", inputs_,
                  "Recordings, folders of them, or CSV lists with the columns file, person and label");
  arguments.optional(
      "--method", method_, "METHOD",
      "regressor, classifier, pairwise, logistic, normal or k-means (default: the kind's own)");
  arguments.optional("--levels", levels_, "LIST", "Use these levels, such as 1,5.5, and insist on them");
  arguments.optional("--label", label_by_, "WHAT", "What labels a recording's windows: co2, step or task");
  arguments.flag("--absolute", absolute_,
                 "Use the features themselves, and not their change from the person's baseline");
  arguments.flag("--time-domain", time_domain_, "For pain: only the features of the time domain");
  arguments.optional("--sets", sets_, "LIST",
                     "For mental: the feature sets to score with, such as fatigue-1,stress-3");
  arguments.optional("--mains", mains_, "HZ", "For mental, on files: 50 or 60 (default: both are taken out)");
  arguments.optional("--trees", trees_, 1, 5000, "Trees in each forest (default: 100)");
  arguments.optional("--seed", seed_, 0, 1 << 30, "Seed of the forests and the folds (default: 1)");
}

std::optional<MentalOrder> ModelArguments::mental_order() const {
  if (kind_ != mental_kind) {
    if (!sets_.empty() || !mains_.empty()) throw InputError("--sets and --mains go with the kind 'mental'");
    return std::nullopt;
  }
  if (!method_.empty() || !levels_.empty() || label_by_ != "co2" || absolute_ || time_domain_ || trees_)
    throw InputError(
        "a mental model takes no --method, --levels, --label, --absolute, --time-domain or --trees");
  MentalOrder order{inputs_, given_mains(mains_), {}, static_cast<std::uint64_t>(seed_.value_or(1))};
  std::vector<const char*> names(feature_sets().size());
  std::ranges::transform(feature_sets(), names.begin(), &FeatureSet::name);
  for (const auto name : split(sets_, ',')) {
    if (trim(name).empty()) continue;
    const FeatureSet& set = feature_sets().at(choose_word("--sets", std::string(trim(name)), names));
    if (std::ranges::count(order.sets, set.state, &FeatureSet::state) > 0)
      throw InputError("--sets names two for " + name_of(set.state));
    order.sets.push_back(&set);
  }
  return order;
}

GatherOrder ModelArguments::order() const {
  GatherOrder order{&window_kind(kind_), inputs_, !absolute_,
                    static_cast<LabelBy>(choose_word("--label", label_by_, enum_names(LabelBy{})))};
  if (time_domain_ && order.kind->time_domain == 0)
    throw InputError("--time-domain goes with the kind 'pain'");
  if (order.kind->paired && (absolute_ || method().value_or(Method::logistic) != Method::logistic))
    throw InputError(
        "a pain model is logistic regression on differences from the baseline, so it takes no --absolute and "
        "no other --method");
  for (const auto level : split(levels_, ',')) {
    if (!trim(level).empty()) order.levels.emplace_back(trim(level));
  }
  return order;
}

std::optional<Method> ModelArguments::method() const {
  if (method_.empty()) return std::nullopt;
  const auto method = static_cast<Method>(choose_word("--method", method_, enum_names(Method{})));
  const WindowKind& kind = window_kind(kind_);
  const bool has_distance = kind.is_ready_made() || kind.feature_names(!absolute_).front() == "divergence";
  if ((method == Method::normal || method == Method::k_means) && !has_distance)
    throw InputError(fmt::format(
        "--method {} works on one number: the divergence of the breath, or the first feature of a table",
        method_));
  return method;
}

Training ModelArguments::training(Method method) const {
  return {method, static_cast<std::size_t>(trees_.value_or(100)),
          static_cast<std::uint64_t>(seed_.value_or(1)),
          time_domain_ ? std::optional(window_kind(kind_).time_domain) : std::nullopt};
}

std::size_t choose_word(const char* option, const std::string& word, std::span<const char* const> choices) {
  const auto found = std::find(choices.begin(), choices.end(), lower_case(word));
  if (found == choices.end())
    throw InputError(fmt::format("{}: '{}' is not known; {}", option, word,
                                 suggest(word, {choices.begin(), choices.end()})));
  return found - choices.begin();
}

void print_cautions(bool simulated, bool shuffled) {
  if (simulated)
    fmt::print("SIMULATED: these scores show that the pipeline works, and nothing about people.\n");
  if (shuffled) fmt::print("SHUFFLED LABELS: every score should be at chance.\n");
}

void print_card(const ModelCard& card, CardLines lines) {
  if (card.simulated.value_or(true))
    fmt::print("SIMULATED: this model knows nothing about people, and a real rig refuses it.\n");
  lines.emplace_back("Made", fmt::format("{} by capnolab {}", card.made_utc, card.program_version));
  const char* heading = "Trained on";
  for (const Provenance& source : card.trained_on)
    lines.emplace_back(std::exchange(heading, ""),
                       fmt::format("{}: {} windows from {}", source.person, source.windows, source.source));
  for (const auto& [label, text] : lines) fmt::print("{:<12} {}\n", printable(label), printable(text));
}

void print_notes(const std::vector<std::string>& notes) {
  for (const auto& note : notes) fmt::print(stderr, "note: {}\n", printable(note));
}

}  // namespace capnolab
