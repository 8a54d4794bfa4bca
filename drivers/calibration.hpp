#pragma once

#include "drivers/instrument.hpp"

namespace capnolab {

/// The straight line through two reference points, from volts to a stream's unit.
struct Calibration {
  Unit unit;  ///< that of the first point

  CalibrationRecord record;
};

/// A `calibration` section, for an input that reads up to `input_range` either side of zero.
Calibration read_calibration(const YamlNode& node, const std::string& stream, Volts input_range);

}  // namespace capnolab
