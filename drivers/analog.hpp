#pragma once

#include <vector>

#include "drivers/instrument.hpp"
#include "drivers/settings.hpp"

namespace capnolab {

/// One input of a DAQ. By default it gives volts.
struct AnalogChannel {
  int input = 0;
  double per_volt = 1;
  double at_zero_volts = 0;
  ValidRange range;

  double value_of(Volts signal) const { return range.or_missing(at_zero_volts + per_volt * signal.value); }
};

struct AnalogInputs {
  int count = 0;
  Volts range;  ///< either side of zero
  Hertz rate;
};

/// Reads an entry's `channels`, and gives `instrument` a stream and a calibration record for each.
std::vector<AnalogChannel> read_analog_channels(const YamlNode& entry, const InstrumentContext& context,
                                                const AnalogInputs& inputs, Instrument& instrument);

/// The same inputs, giving volts.
std::vector<AnalogChannel> unscaled(std::vector<AnalogChannel> channels);

}  // namespace capnolab
