#include "agents/mental/mental_model.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

const FeatureSet& choose_set(MentalState state, const MentalCalibration& calibration,
                             const std::vector<const FeatureSet*>& wanted) {
  for (const FeatureSet* set : wanted) {
    if (set->state != state) continue;
    if (const auto why = calibration.obstacle_to(*set); !why.empty())
      throw UnfitData(fmt::format("{} cannot be trained: {}", set->name, why));
    return *set;
  }
  const FeatureSet& best = *std::ranges::find_if(
      feature_sets(), [&](const FeatureSet& set) { return set.state == state && set.preferred; });
  if (calibration.obstacle_to(best).empty()) return best;
  // A later set has more in it than an earlier one.
  const auto last = std::find_if(feature_sets().rbegin(), feature_sets().rend(), [&](const FeatureSet& set) {
    return set.state == state && calibration.obstacle_to(set).empty();
  });
  return last != feature_sets().rend() ? *last : best;
}

MentalModel mental_model_in(const json::Node& root, const std::string& name) {
  MentalModel model;
  json::get(root, model);
  const auto fits = [&](const Scorer& scorer) { return scorer.is_sound(model.cleaning.mixing.size()); };
  if (model.kind != mental_kind || !model.simulated || model.person.empty() || !model.cleaning.is_sound() ||
      model.scorers.empty() || !std::ranges::all_of(model.scorers, fits))
    throw InputError(name + " is damaged: its parts do not fit together");
  return model;
}

}  // namespace

const char* heart_stream_of(const Scorer& scorer) {
  const FeatureSet::Heart heart = find_feature_set(scorer.set)->heart;
  return heart == FeatureSet::Heart::none  ? nullptr
         : heart == FeatureSet::Heart::ecg ? ecg_stream
                                           : nn_stream;
}

const Scorer* MentalModel::scorer_of(MentalState state) const {
  const auto found =
      std::ranges::find(scorers, state, [](const Scorer& each) { return find_feature_set(each.set)->state; });
  return found == scorers.end() ? nullptr : &*found;
}

Percent MentalModel::score(MentalState state, const MentalWindow& window) const {
  const Scorer* scorer = scorer_of(state);
  return scorer != nullptr ? (*scorer)(window) : Percent{missing};
}

void MentalModel::check_use(const std::string& subject, const EegLayout& layout, const std::string& whose,
                            bool real) const {
  const EegLayout& own = cleaning.layout;
  check_simulation(subject, real);
  if (!whose.empty() && trim(whose) != person)
    throw InputError(
        fmt::format("a mental model is personal: this one is of {}, and not of {}", person, whose));
  if (lower_case(join(layout.channels, ",")) != lower_case(join(own.channels, ",")))
    throw InputError(fmt::format("the model needs the channels {}, and {} has {}", join(own.channels, " "),
                                 subject, join(layout.channels, " ")));
  if (!is_same_rate(layout.rate, own.rate))
    throw InputError(fmt::format("wrong sample rate: the model needs {:g} Hz, and {} has {:g} Hz",
                                 own.rate.value, subject, layout.rate.value));
  if (layout.mains && own.mains && layout.mains != own.mains)
    throw InputError(fmt::format("the model takes out mains of {:g} Hz, and {} has {:g} Hz", own.mains->value,
                                 subject, layout.mains->value));
}

MentalModel train_mental_model(const MentalCalibration& calibration,
                               const std::vector<const FeatureSet*>& wanted, std::uint64_t seed) {
  MentalModel model{new_model_card(mental_kind, calibration.is_simulated()), calibration.person(),
                    calibration.cleaning};
  model.label_by = LabelBy::task;
  model.rate = model.cleaning.layout.rate;
  model.seed = seed;
  for (const EegSitting& sitting : calibration.sittings) {
    if (sitting.origin.windows > 0) model.trained_on.push_back(sitting.origin);
  }
  for (const MentalState state : mental_states) {
    const FeatureSet& set = choose_set(state, calibration, wanted);
    if (const auto why = calibration.obstacle_to(set); !why.empty()) {
      model.unbuilt[name_of(state)] = why;
    } else {
      model.scorers.push_back(train_scorer(set, usable_examples(set, calibration.examples.at(state)), seed));
    }
  }
  if (model.scorers.empty())
    throw UnfitData("too little data for any score. For stress, " + model.unbuilt.at("stress"));
  return model;
}

MentalModel parse_mental_model(std::string_view bytes, const std::string& name) {
  MentalModel model;
  read_model_json(bytes, name, [&](const json::Node& root) { model = mental_model_in(root, name); });
  return model;
}

std::variant<Model, MentalModel> read_any_model(const Path& file) {
  std::variant<Model, MentalModel> model;
  read_model_json(read_model_bytes(file), file, [&](const json::Node& root) {
    ModelCard card;
    json::get(root, card);
    if (card.kind == mental_kind) {
      model = mental_model_in(root, file);
    } else {
      model = model_in(root, file);
    }
  });
  return model;
}

}  // namespace capnolab
