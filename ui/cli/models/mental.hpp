#pragma once

#include "agents/mental/mental_model.hpp"

#include <string>
#include <vector>

// What `capnolab model` does for the kind `mental`, whose models are personal. All of it throws InputError
// and UnfitData.

namespace capnolab {

struct MentalOrder {
  std::vector<std::string> inputs;
  std::optional<Hertz> mains;
  std::vector<const FeatureSet*> sets;
  std::uint64_t seed = 1;
};

void train_mental(const MentalOrder& order, const Path& out);
void evaluate_mental(const MentalOrder& order, const Path& out, bool shuffle, bool json);
void apply_mental(const MentalModel& model, const std::vector<std::string>& inputs, bool json);
void print_mental_card(const MentalModel& model);

}  // namespace capnolab
