#pragma once

#include "agents/device/device_agent.hpp"
#include "agents/device/gas_gate.hpp"

namespace capnolab {

/// The only process that commands gas.
class BlenderAgent final : public DeviceAgent {
 public:
  BlenderAgent(Shell& shell, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime now) override;
  bool may_leave(RunTime now) override;

 private:
  void gas(const GasReading& reading) override;
  void closed(const std::string& why) override;
  void watch_for_sleep();
  void obey_gate(RunTime now);

  GasMix safe_mix_;
  GasGate gate_;
  GasReport report_;
  GasReport published_;
  RunTime next_report_;
  std::optional<HostTime> leaving_since_;
  std::optional<Duration> slept_at_most_;  // since the computer started
};

}  // namespace capnolab
