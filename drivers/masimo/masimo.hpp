#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// A Masimo pulse oximeter set to ASCII 1.
Instrument read_masimo(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
