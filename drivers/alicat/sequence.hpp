#pragma once

#include <vector>

#include "drivers/alicat/controller.hpp"

namespace capnolab::alicat {

struct Setting {
  Supply supply;
  LitresPerMinute flow;
};

/// The setpoints that are safe to give now on the way to `targets`, in the order to send them.
/// CO2 falls first and rises last, and one breathable gas falls only once the other flows. A controller that
/// has never been set, and may not be yet, is left out.
std::vector<Setting> safe_settings(const std::vector<Controller>& controllers,
                                   const std::vector<LitresPerMinute>& targets, bool co2_may_rise);

}  // namespace capnolab::alicat
