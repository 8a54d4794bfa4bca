#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "core/json.hpp"
#include "core/units.hpp"
#include "sim/lab.hpp"

namespace capnolab::sim {

enum class Instrument {
  blender,
  tcm,
  cart,
  flowmeter,
  oximeter,
  analyzer,
  microphone,
  ecg,
  strap,
  body_sounds,
  eeg
};
constexpr auto enum_names(Instrument) {
  return std::array{"blender",    "tcm", "cart",  "flowmeter",   "oximeter", "analyzer",
                    "microphone", "ecg", "strap", "body-sounds", "eeg"};
}

enum class FaultKind {
  silence,
  frozen,
  garbage,
  partial,
  unplug,
  sensor_off,
  wrong_unit,
  clock_jump,
  ignore_setpoint,
  stuck_valve,
  empty_co2,
  empty_air,
  recovery_switch
};
constexpr auto enum_names(FaultKind) {
  return std::array{"silence",    "frozen",     "garbage",        "partial",         "unplug",
                    "sensor-off", "wrong-unit", "clock-jump",     "ignore-setpoint", "stuck-valve",
                    "empty-co2",  "empty-air",  "recovery-switch"};
}

/// The faults that one instrument has at this moment.
class FaultSet {
 public:
  void add(FaultKind kind) { bits_ |= bit(kind); }
  bool has(FaultKind kind) const { return (bits_ & bit(kind)) != 0; }

 private:
  static std::uint32_t bit(FaultKind kind) { return 1U << static_cast<unsigned>(kind); }
  std::uint32_t bits_ = 0;
};

struct Fault {
  Instrument instrument = Instrument::blender;
  FaultKind kind = FaultKind::silence;
  Seconds start{0};
  bool after_co2 = false;           ///< `start` counts from the first command for CO2
  std::optional<Seconds> duration;  ///< absent: for good
};

/// Whether `kind` can happen to `instrument` in this lab.
bool can_happen(Instrument instrument, FaultKind kind, const LabOptions& lab);

/// Reads INSTRUMENT:KIND[@WHEN][+DURATION], where WHEN is "30s" or "5s-after-co2". Throws InputError.
Fault parse_fault(std::string_view spec, const LabOptions& lab);

/// Decides when faults start and end. One whose time has passed starts at once, and lasts its full duration.
class FaultSchedule {
 public:
  struct Change {
    Fault fault;
    bool starts = false;
  };

  void add(const Fault& fault) { entries_.push_back({fault, std::nullopt}); }
  std::vector<Change> step(Seconds now, bool co2_commanded);

  FaultSet active(Instrument instrument) const;
  int active_count() const;

 private:
  struct Entry {
    Fault fault;
    std::optional<Seconds> started;
  };
  std::vector<Entry> entries_;
  std::optional<Seconds> first_co2_;
};

}  // namespace capnolab::sim
