#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// A monitor that sends lines of text, as a profile describes them.
Instrument read_line_instrument(const YamlNode& entry, const InstrumentContext& context);

/// A blender that is set and polled with lines of text, as a profile describes them.
Instrument read_line_blender(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
