#include <sys/prctl.h>

#include <csignal>

#include "agents/device/blender_agent.hpp"
#include "agents/features/acoustic/acoustic_agent.hpp"
#include "agents/features/acoustic/setup.hpp"
#include "agents/features/feature_agent.hpp"
#include "agents/features/hrv/hrv_agent.hpp"
#include "agents/features/hypercapnia/hypercapnia_agent.hpp"
#include "agents/features/mental/mental_agent.hpp"
#include "agents/lsl/publisher_agent.hpp"
#include "agents/network/gateway_agent.hpp"
#include "agents/recorder/recorder_agent.hpp"
#include "core/error.hpp"
#include "core/signals.hpp"
#include "orchestrator/safety/safety_agent.hpp"
#include "orchestrator/schedule/orchestrator_agent.hpp"
#include "orchestrator/supervisor/real_time.hpp"
#include "orchestrator/supervisor/run.hpp"
#include "orchestrator/tasks/tasks_agent.hpp"

namespace capnolab {
namespace {

std::unique_ptr<Agent> make_agent(Shell& shell, const Plan& plan, const Experiment& experiment) {
  const std::string& name = shell.seat().name;
  const Rig& rig = experiment.rig;
  if (name == process::orchestrator) return std::make_unique<OrchestratorAgent>(shell, plan, experiment);
  if (name == process::safety) return std::make_unique<SafetyAgent>(shell, experiment);
  if (name == process::recorder) return std::make_unique<RecorderAgent>(shell, plan, rig);
  if (name == process::gateway) return std::make_unique<GatewayAgent>(shell, plan, rig);
  if (name == process::tasks) return std::make_unique<TasksAgent>(shell, plan, experiment);
  if (name == hypercapnia_feature.name) return std::make_unique<HypercapniaAgent>(shell, plan, rig);
  if (name == hrv_feature.name) return std::make_unique<HrvAgent>(shell, plan, rig);
  if (name == acoustic_feature.name) return std::make_unique<AcousticAgent>(shell, plan, rig);
  if (name == mental_feature.name) return std::make_unique<MentalAgent>(shell, plan, rig);
  if (name == process::lsl_publisher) return std::make_unique<LslPublisherAgent>(shell, plan, rig);
  if (name == process::blender) return std::make_unique<BlenderAgent>(shell, rig);
  if (rig.instrument(name) != nullptr) return std::make_unique<DeviceAgent>(shell, rig);
  for (const auto& feature : rig.features) {
    if (feature.kind->name == name) return std::make_unique<FeatureAgent>(shell, feature, rig);
  }
  throw InputError("this run has no process named " + name);
}

}  // namespace

void run_agent(const Path& bus, const std::string& name, std::uint32_t epoch) {
  catch_stop_signals();
  // Started as /proc/self/exe, it would be listed as "exe".
  prctl(PR_SET_NAME, "capnolab");
  // Once the supervisor has gone, nothing else would wake or end a process that had been stopped.
  prctl(PR_SET_PDEATHSIG, SIGCONT);
  const Plan plan = read_plan(bus);
  const Experiment experiment = read_experiment(plan.documents);
  Shell shell({name, epoch, plan.pace(), plan.origin(), plan.supervisor_pid}, open_local_bus(bus, name));
  const auto agent = make_agent(shell, plan, experiment);
  if (const auto urgency = urgency_of(name, experiment)) {
    Event granted{"process_priority", name};
    granted.details["memory_locked"] = lock_memory() ? 1 : 0;
    granted.details["real_time"] = take_real_time_priority(*urgency) ? 1 : 0;
    shell.keep(granted, shell.now());
  }
  shell.run(*agent);
}

}  // namespace capnolab
