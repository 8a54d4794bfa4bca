#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/bus/status_messages.hpp"
#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

struct BenchResult {
  bool passed = false;
  std::string fingerprint;  ///< of the instrument's settings when it was tested
  std::string when;
  std::string by;
  std::string remark;
  std::optional<bool> fails_safe;  ///< for a blender: it shuts the CO2 when its cable is pulled
};

/// The latest bench test of each instrument, by name.
using CommissioningRecord = std::map<std::string, BenchResult>;

/// What a bench test of `entry` vouches for. A blender's, under a ceiling too low to show CO2 flowing, does
/// not vouch for a higher one.
std::string bench_fingerprint(const Rig& rig, const RigInstrument& entry);

/// It lies beside the rig: lab.yaml has lab.commissioned.yaml.
Path commissioning_file(const Rig& rig);
/// Empty if there is no file. Its text goes into `documents`, and so into the recording. Throws InputError.
CommissioningRecord read_commissioning(const Rig& rig, Documents& documents);
void write_commissioning(const Rig& rig, const CommissioningRecord& record);

/// An exposure on real hardware needs the blender, and every instrument behind a stop rule, to have passed
/// with the settings that they have now.
std::vector<Check> check_commissioning(const Experiment& experiment, const CommissioningRecord& record);

}  // namespace capnolab
