#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// One stream of Lab Streaming Layer, as streams of ours or as markers.
Instrument read_lsl(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
