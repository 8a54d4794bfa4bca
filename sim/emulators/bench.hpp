#pragma once

#include <memory>
#include <string>

#include "sim/emulators/emulator.hpp"
#include "sim/gas_supply.hpp"
#include "sim/lab.hpp"
#include "sim/suit.hpp"

namespace capnolab::sim {

/// What the analyzer's sample line leads to, besides a mask.
struct SamplePoint {
  std::optional<Suit> suit;
  std::optional<Percent> reference_gas;
};

/// What an emulator is set up with. Its references outlive the emulator.
struct Bench {
  const LabOptions& options;
  GasSupply& supply;
  const SamplePoint& sample_point;
  Path dir;  ///< absolute

  Path port(Instrument instrument) const { return dir / "ports" / name_of(instrument); }
};

/// An emulator, and the lines that describe it under its name in the rig file.
struct Installed {
  std::unique_ptr<Emulator> emulator;
  std::string rig_entry;
  std::string rig_section;  ///< any lines of its own at the top level
};

/// A path as a YAML string.
std::string yaml_path(const Path& path);

Installed install_line_blender(const Bench& bench);
Installed install_alicat_bank(const Bench& bench);
Installed install_serial_tcm(const Bench& bench);
Installed install_analog_tcm(const Bench& bench);
Installed install_serial_cart(const Bench& bench);
Installed install_csv_cart(const Bench& bench);
Installed install_flowmeter(const Bench& bench);
Installed install_oximeter(const Bench& bench);
Installed install_analyzer(const Bench& bench);
Installed install_microphone(const Bench& bench);
Installed install_cyton(const Bench& bench);
Installed install_cyton_eeg(const Bench& bench);
Installed install_nic(const Bench& bench);
Installed install_daq_ecg(const Bench& bench);
Installed install_strap(const Bench& bench);
Installed install_body_audio(const Bench& bench);
Installed install_body_daq(const Bench& bench);

/// Every instrument that the options ask for.
std::vector<Installed> install_all(const Bench& bench);

}  // namespace capnolab::sim
