#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// An OpenBCI Cyton through its USB dongle: up to eight leads at 250 Hz.
Instrument read_cyton(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
