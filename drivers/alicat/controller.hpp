#pragma once

#include <optional>
#include <string>

#include "core/time.hpp"
#include "drivers/alicat/frame.hpp"

namespace capnolab::alicat {

/// What one flow controller has been told, what it last said, and whether the two agree.
class Controller {
 public:
  Controller(ControllerSettings settings, Pace pace);

  /// Notes the setpoint, and returns the command (less the unit letter) that gives it.
  std::string set(LitresPerMinute flow);
  /// The answer to a poll that was sent after the last set().
  void observe(RunTime now, const Frame& frame);
  void observe_full_scale(const Measure& full_scale);
  void fall_silent();
  /// Flow that it gave before is no longer expected of it, because its settings are being changed.
  void forget_flow() { proven_ = {}; }

  const ControllerSettings& settings() const { return settings_; }
  const std::optional<LitresPerMinute>& setpoint() const { return setpoint_; }
  /// Absent unless it can be trusted.
  std::optional<LitresPerMinute> flow() const;

  bool answers() const { return frame_.has_value(); }
  bool silent() const { return silent_; }
  bool reads_back() const { return reads_back_; }
  bool held() const { return frame_ && frame_->held; }
  bool settled() const { return reads_back_ && !astray_since_; }
  bool gives_at_least(LitresPerMinute wanted) const;
  bool gives_at_most(LitresPerMinute wanted) const;
  /// It is meant for air or O2, but calls its gas CO2: the unit letters may be swapped.
  bool may_be_co2() const { return may_be_co2_; }
  /// CO2 is flowing, or is set to, and a setpoint has not stopped it.
  bool needs_holding_shut() const;

  /// Why no exposure may go on, or "".
  std::string trouble() const;

 private:
  LitresPerMinute measured() const { return {frame_ ? frame_->mass_flow * settings_.unit.in_base : missing}; }
  bool names_right_gas() const;
  bool ignores_setpoints() const;

  ControllerSettings settings_;
  Duration settling_time_;
  std::optional<LitresPerMinute> setpoint_;
  std::optional<Frame> frame_;
  bool silent_ = false;
  bool may_be_co2_ = false;
  bool reads_back_ = false;
  int disagreements_ = 0;
  std::string wrong_scale_;

  LitresPerMinute proven_;  ///< a flow that it has reached, and has not since been told to go below
  std::optional<RunTime> astray_since_;
  std::string wrong_flow_;
};

}  // namespace capnolab::alicat
