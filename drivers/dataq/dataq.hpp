#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// Analog outputs, read through a DATAQ DI-2108 or DI-1100.
Instrument read_dataq(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
