#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// Chosen columns of a CSV file that another program is still writing.
Instrument read_csv_follow(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
