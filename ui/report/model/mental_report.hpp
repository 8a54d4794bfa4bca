#pragma once

#include <string>
#include <utility>
#include <vector>

#include "agents/mental/validation.hpp"

namespace capnolab {

/// Labels, each with its words.
std::vector<std::pair<std::string, std::string>> describe_cleaning(const Cleaning& cleaning);

std::string mental_report(const MentalValidation& validation);

}  // namespace capnolab
