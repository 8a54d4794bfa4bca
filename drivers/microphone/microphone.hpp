#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// Sound, a stream for each channel, from a sound card or a pipe.
Instrument read_microphone(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
