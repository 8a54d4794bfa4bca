#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/bus/gas_messages.hpp"

namespace capnolab {

/// Decides what the blender is told. Anything but the safe state needs a live setpoint and a live permit that
/// agree. Once the protocol has started, a key that lapses or comes from a restarted process locks it for
/// good.
class GasGate {
 public:
  GasGate(Percent co2_ceiling, Pace pace) : ceiling_(co2_ceiling), life_(pace.in_run(key_life)) {}

  /// A key older than the one held can lock the gate, and can do nothing else.
  void take(RunTime now, Setpoint setpoint, std::uint32_t epoch);
  void take(RunTime now, Permit permit, std::uint32_t epoch);
  /// The first reason stands.
  void lock(const std::string& reason);

  /// Nothing means the safe state.
  std::optional<GasMix> step(RunTime now);

  /// When a key runs out unless it is renewed.
  RunTime deadline() const;
  bool started() const { return started_; }
  const std::string& locked() const { return locked_; }

 private:
  void check_keys(RunTime now);

  Percent ceiling_;
  Duration life_;
  std::optional<Setpoint> setpoint_;
  std::optional<Permit> permit_;
  std::optional<GasMix> given_;
  RunTime agreed_until_;
  bool started_ = false;
  std::string locked_;
};

}  // namespace capnolab
