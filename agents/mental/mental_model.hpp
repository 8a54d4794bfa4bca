#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "agents/mental/calibration.hpp"
#include "agents/models/model_file.hpp"

namespace capnolab {

/// One person's cleaning and scores.
struct MentalModel : ModelCard {
  std::string person;
  Cleaning cleaning;
  std::vector<Scorer> scorers;                 ///< at most one for each state
  std::map<std::string, std::string> unbuilt;  ///< why each other state has none

  static void fields(auto& self, auto&& field) {
    ModelCard::fields(self, field);
    field("person", self.person);
    field("cleaning", self.cleaning);
    field("scorers", self.scorers);
    field("not_built", self.unbuilt);
  }

  const Scorer* scorer_of(MentalState state) const;
  /// Missing if it has no scorer of that state.
  Percent score(MentalState state, const MentalWindow& window) const;
  /// Throws InputError unless it may be used on `subject`. `whose` is empty where that is not known.
  void check_use(const std::string& subject, const EegLayout& layout, const std::string& whose,
                 bool real) const;
};

/// The stream that a scorer needs beside the EEG, if any.
const char* heart_stream_of(const Scorer& scorer);

inline constexpr std::array mental_states{MentalState::fatigue, MentalState::stress, MentalState::attention};

/// For each state, the set that is `wanted`, or else the study's best. Where the heart or the top band is
/// lacking, it takes what it can. Throws UnfitData if a wanted set cannot be trained, or none at all.
MentalModel train_mental_model(const MentalCalibration& calibration,
                               const std::vector<const FeatureSet*>& wanted, std::uint64_t seed);

/// These throw InputError.
MentalModel parse_mental_model(std::string_view bytes, const std::string& name);
std::variant<Model, MentalModel> read_any_model(const Path& file);

}  // namespace capnolab
