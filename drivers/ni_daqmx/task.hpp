#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/units.hpp"
#include "drivers/link.hpp"

namespace capnolab::ni {

/// With DAQmx's own numbers.
enum class Terminal : std::int32_t { device_default = -1, differential = 10106, rse = 10083, nrse = 10078 };

struct TaskSetup {
  std::string device;
  Hertz rate;
  Terminal terminal = Terminal::device_default;
  Volts range{10};
  std::vector<int> inputs;
};

/// A continuous analog input task. Its link gives whole scans of volts, as the host's doubles.
/// NI's library is loaded only when the address is resolved or opened.
std::shared_ptr<const LinkAddress> task_address(const TaskSetup& setup);

}  // namespace capnolab::ni
