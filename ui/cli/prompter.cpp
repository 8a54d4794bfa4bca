#include "ui/cli/prompter.hpp"

#include <fmt/core.h>

#include "orchestrator/client/live_run.hpp"

namespace capnolab {
namespace {

std::array<std::string, 2> cues_for(const RunStatus& run, const Protocol& protocol) {
  const Step* step =
      run.step_index && *run.step_index < protocol.steps.size() ? &protocol.steps[*run.step_index] : nullptr;
  const Watts workload = step != nullptr && step->point ? step->point->workload.value_or(Watts{}) : Watts{};
  const bool reads = step != nullptr && run.state == RunState::running && run.task_index &&
                     !step->tasks.at(*run.task_index).passage.empty();
  return {workload.value > 0 ? fmt::format("work {:.2f} W", workload.value) : "work rest",
          reads ? "voice on" : "voice off"};
}

}  // namespace

Prompter::Prompter(const Plan& plan)
    : thread_([plan](const std::stop_token& stop) {
        LiveRun live(plan, LiveRun::Interest::requests_only);
        const Experiment& experiment = live.experiment();
        const bool works = experiment.protocol.has_test_points();
        if (experiment.rig.cues.empty() || (!works && !experiment.rig.presents_tasks)) return;
        live.bus().follow(process::orchestrator, topic_prefix(RunStatus::kind));
        for (std::array<std::string, 2> last; !stop.stop_requested(); live.listen(100ms)) {
          const auto cues = cues_for(live.view().run.value, experiment.protocol);
          if (works && cues[0] != last[0]) experiment.rig.cue(cues[0]);
          if (cues[1] != last[1]) experiment.rig.cue(cues[1]);
          last = cues;
        }
      }) {}

}  // namespace capnolab
