#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <array>
#include "core/files.hpp"
#include "core/time.hpp"
#include "core/units.hpp"

namespace capnolab {

/// A recording that an emulated instrument plays in place of the virtual participant's signal.
struct Replay {
  std::string signal;  ///< co2, flow, tcpco2, spo2, heart_rate, ecg or mask_audio
  Hertz rate;
  std::vector<double> samples;  ///< in replay_unit(signal), so heart_rate is in bpm; NaN is missing
};

struct LabOptions {
  Path dir;
  std::string participant = "typical";  ///< a shipped name or a file
  Pace pace;
  std::uint64_t seed = 1;
  std::string blender = "line";  ///< line, alicat, or alicat-basis2 (the CO2 unit has a watchdog)
  std::string tcm = "serial";    ///< serial or analog
  std::string cart = "serial";   ///< serial or csv
  std::vector<std::string> faults;
  std::vector<Replay> replays;
  std::string kind = "exposure";  ///< exposure, suit, poor-suit, or bare for only what is worn
  std::vector<std::string> worn;  ///< one source of ECG, strap, body-audio or body-daq

  bool has_suit() const { return kind.ends_with("suit"); }
  bool has_gas() const { return kind == "exposure"; }
  bool wears(std::string_view name) const { return std::find(worn.begin(), worn.end(), name) != worn.end(); }
  long ecg_sources() const {
    return std::ranges::count_if(std::array{"cyton", "daq-ecg", "nic", "cyton-eeg"},
                                 [&](const char* name) { return wears(name); });
  }
};

/// Throws InputError, and touches nothing.
void check_lab_options(const LabOptions& options);

/// Stands in for the lab until `keep_going`, which is asked at least every 20 ms, is false.
/// DIR/rig.yaml appears once every port is open. Throws InputError if another simulator holds DIR.
void run_lab(const LabOptions& options, const std::function<bool()>& keep_going);

/// Throws an InputError that lists the signals.
Unit replay_unit(std::string_view signal);

}  // namespace capnolab
