#pragma once

#include <memory>

#include "drivers/dataq/setup.hpp"
#include "drivers/driver.hpp"

namespace capnolab::dataq {

/// Stops, configures and starts the device, and does so again whenever its stream stalls or slips.
std::unique_ptr<Driver> make_scanner(const Setup& setup);

}  // namespace capnolab::dataq
