#pragma once

#include <array>
#include <optional>
#include <string>

#include "orchestrator/calibration/steady_signal.hpp"
#include "orchestrator/commission/bench.hpp"

namespace capnolab {

/// As the technician typed it.
struct CalibrationOrder {
  std::string stream = "co2";
  std::string zero;  ///< empty for nothing, in the stream's unit
  std::string span;
  std::string technician;
  std::string certificate;
};

/// The zero and the span, in the stream's unit. Throws InputError.
std::array<double, 2> read_references(const Rig& rig, const CalibrationOrder& order);

/// Takes one analog channel through its zero and span, and stores the result beside the rig.
class Calibrator {
 public:
  /// Throws InputError, also when a run holds the port.
  Calibrator(Rig rig, CalibrationOrder order);
  Calibrator(const Calibrator&) = delete;
  Calibrator& operator=(const Calibrator&) = delete;
  ~Calibrator();

  /// What the technician must do before proceed(); empty while a reading settles, and at the end.
  std::string request() const;
  void proceed();
  /// Reads the instrument for about so long. Throws, having stored nothing, if a reading never settles.
  void serve(Duration wall);

  /// The reading by the calibration in force, and what is awaited.
  std::string progress() const;
  /// A line for each reference that has been measured, and then for the result.
  const std::vector<std::string>& findings() const { return findings_; }
  bool done() const { return point_ == references_.size(); }

 private:
  double value_of(Volts signal) const { return record_.at_zero_volts + record_.per_volt * signal.value; }
  std::string describe(double value) const;
  bool is_believable(Volts signal) const;
  void restart_wait();
  void store();

  Rig rig_;
  CalibrationOrder order_;
  StreamInfo stream_;
  CalibrationRecord record_;
  std::array<double, 2> references_{};  // zero, then span, in the stream's unit
  std::array<Volts, 2> signals_{};
  std::size_t point_ = 0;
  std::optional<HostTime> waiting_since_;
  std::optional<SteadySignal> signal_;
  std::vector<std::string> findings_;
  std::vector<Descriptor> claims_;
  std::optional<Bench> bench_;
};

}  // namespace capnolab
