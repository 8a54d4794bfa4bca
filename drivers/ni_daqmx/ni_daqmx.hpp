#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// Analog outputs, read through any device that NI-DAQmx supports.
Instrument read_ni_daqmx(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
