#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/units.hpp"
#include "sim/faults.hpp"

namespace capnolab::sim {

/// The firmware of one Alicat mass flow controller.
class FlowController {
 public:
  enum class Model { mc, basis2 };

  FlowController(char id, Model model, std::string_view gas, LitresPerMinute full_scale)
      : id_(id), model_(model), gas_(gas), full_scale_(full_scale) {}

  /// A lower-case letter, or '@' while it streams.
  char id() const { return id_; }

  /// The reply, less its CR, to a lower-case command that has lost its unit letter.
  std::optional<std::string> answer(std::string_view command, FaultSet faults);
  std::string frame(FaultSet faults) const;

  void measure(LitresPerMinute flow, Seconds step);
  /// Feeds the watchdog, which keeps wall time because the host does not speed up with the simulator.
  void wait(Seconds wall);

  LitresPerMinute commanded() const { return held_ ? *held_ : told_; }
  LitresPerMinute demanded() const { return held_ ? *held_ : setpoint_; }

 private:
  std::optional<std::string> answer_mc(std::string_view verb, std::string_view argument, FaultSet faults);
  std::optional<std::string> answer_basis2(std::string_view verb, std::string_view argument, FaultSet faults);
  bool set_flow(std::optional<double> flow, FaultSet faults);
  bool select_gas(std::string_view number);
  std::string reply(std::string_view text) const;
  std::string flow_text(LitresPerMinute flow) const;

  char id_;
  Model model_;
  std::string_view gas_;
  LitresPerMinute full_scale_;

  LitresPerMinute told_;
  LitresPerMinute setpoint_;
  std::optional<LitresPerMinute> held_;
  char source_ = 'S';  ///< of setpoints: Analog, Saved or Unsaved
  bool locked_ = false;
  int watchdog_ms_ = 0;
  Seconds unspoken_{0};

  LitresPerMinute flow_;
  Litres total_;
};

}  // namespace capnolab::sim
