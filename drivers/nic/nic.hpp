#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// The binary EEG stream of Neuroelectrics' NIC, over TCP.
Instrument read_nic(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
