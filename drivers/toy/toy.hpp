#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// A made-up skin thermometer: the example for docs/instruments.md. It is not in the registry.
Instrument read_toy(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
