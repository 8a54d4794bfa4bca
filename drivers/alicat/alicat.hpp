#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// A blender made of Alicat mass flow controllers that share one port.
Instrument read_alicat(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
