#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// A chest strap or a watch with Bluetooth's Heart Rate Service.
Instrument read_heart_strap(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
