#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "drivers/alicat/bank.hpp"

namespace capnolab::alicat {

/// A data frame. Flows are in the controller's own unit.
struct Frame {
  char id = 'A';
  double mass_flow = 0;
  std::optional<double> setpoint;  ///< a meter has none
  double setpoint_step = 0;        ///< one in its last digit
  std::string gas;
  bool held = false;
  std::string alarm;   ///< a status word that makes the flow untrustworthy, with its meaning
  std::string layout;  ///< widths and gas, which differ between firmwares but not between polls
};

std::optional<Frame> parse_frame(std::string_view line, Model model);

/// The answer to `FPF 5`, as in "A +500.00 12 SCCM". Nothing if the unit is not one of ours.
std::optional<Measure> parse_full_scale(std::string_view line);

}  // namespace capnolab::alicat
