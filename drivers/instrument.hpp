#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/stream.hpp"
#include "core/yaml.hpp"
#include "drivers/driver.hpp"
#include "drivers/link.hpp"

namespace capnolab {

/// An analog channel's scale, and when it was last set against references.
struct CalibrationRecord {
  std::string stream;
  std::optional<std::chrono::system_clock::time_point> made;
  std::optional<Duration> valid_for;
  std::string technician;
  std::string certificate;  ///< of the span gas
  int input = 0;
  double per_volt = 1;  ///< in the stream's unit, as is the next
  double at_zero_volts = 0;
};

struct BlenderAbilities {
  bool has_recovery_switch = false;
  bool has_watchdog = false;  ///< it shuts CO2 by itself when the host falls silent
  /// Why this blender cannot make a mix, or "" if it can.
  std::function<std::string(const GasMix&)> objection;
};

/// One entry of a rig, read and checked, with nothing opened.
struct Instrument {
  std::string driver;    ///< its name in the registry
  std::string attested;  ///< how well its wire protocol is known: "vendor", "observed" or "assumed"
  std::shared_ptr<const LinkAddress> address;
  std::vector<StreamInfo> streams;  ///< none for a blender, which reports through DriverOutput::gas
  std::vector<CalibrationRecord> calibrations;
  std::optional<BlenderAbilities> blender;  ///< present exactly when make_driver gives a BlenderDriver
  std::function<std::unique_ptr<Driver>()> make_driver;
  /// For an instrument with calibrations: a driver whose streams are the unscaled volts.
  std::function<std::unique_ptr<Driver>()> make_volts_driver;
};

/// What the rest of the rig means for one instrument.
struct InstrumentContext {
  Documents& documents;  ///< profiles are loaded through this
  Path folder;           ///< the rig's, absolute; relative paths start here
  Pace pace;
  GasMix safe_mix;
  std::vector<YamlNode> stored_calibrations;  ///< what `capnolab calibrate` has made for the whole rig
};

/// Reads an entry of a rig's `instruments` by its `driver` key. Throws InputError.
Instrument read_instrument(const YamlNode& entry, const InstrumentContext& context);

}  // namespace capnolab
