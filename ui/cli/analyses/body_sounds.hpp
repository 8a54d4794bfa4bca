#pragma once

#include <string>
#include <vector>

#include "ui/cli/command.hpp"

namespace capnolab {

/// The options of `analyze` for acoustic sensors, as typed.
struct BodySoundArguments {
  std::vector<std::string> sensors;
  std::string hears;
  std::string periodogram;
  std::string heart_rates;
  std::string motion_above;
  std::string cuff;

  void declare(Arguments& arguments);
  bool any() const {
    return !sensors.empty() || !(hears + periodogram + heart_rates + motion_above + cuff).empty();
  }
};

}  // namespace capnolab
