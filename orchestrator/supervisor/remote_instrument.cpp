#include "orchestrator/supervisor/remote_instrument.hpp"

#include <unistd.h>

#include "agents/device/device_agent.hpp"
#include "core/bus/status_messages.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

/// No supervisor of the run can reach this process, so it watches for the run's end itself.
class RemoteDeviceAgent final : public DeviceAgent {
 public:
  RemoteDeviceAgent(Shell& shell, const Rig& rig, int pulse) : DeviceAgent(shell, rig), pulse_(pulse) {
    shell.bus().follow(process::orchestrator, topic_prefix(RunStatus::kind));
  }

  void receive(RunTime /*now*/, const Message& message) override {
    const bool finished = message.holds<RunStatus>() && message.as<RunStatus>().state == RunState::finished;
    if (finished) shell().leave();
  }

  void report(Heartbeat& heartbeat) const override {
    DeviceAgent::report(heartbeat);
    if (pulse_ >= 0) std::ignore = write(pulse_, ".", 1);
  }

 private:
  int pulse_;
};

}  // namespace

void serve_instrument(RemoteSession session, int pulse, double drift_ppm) {
  Welcome& welcome = session.welcome;
  const Rig rig = read_rig(welcome.plan.documents);
  const auto* entry = rig.instrument(welcome.instrument);
  if (entry == nullptr || !entry->remote) throw InputError("the run has no remote instrument for this key");
  if (drift_ppm != 0 && !rig.simulated)
    throw InputError("--clock-drift is refused: the rig is not simulated");
  Shell shell({entry->name, welcome.epoch, rig.pace, std::nullopt, getppid(), drift_ppm},
              std::move(session.bus));
  RemoteDeviceAgent agent(shell, rig, pulse);
  shell.run(agent);
}

}  // namespace capnolab
