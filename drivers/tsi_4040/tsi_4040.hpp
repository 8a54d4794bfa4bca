#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// A TSI Series 4000 or 4100 flow meter.
Instrument read_tsi_4040(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
