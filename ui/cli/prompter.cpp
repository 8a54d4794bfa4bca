#include "ui/cli/prompter.hpp"

#include <fmt/core.h>

#include "orchestrator/client/live_run.hpp"

namespace capnolab {
namespace {

std::string cue_for(const RunStatus& run, const Protocol& protocol) {
  const auto point = run.step_index && *run.step_index < protocol.steps.size()
                         ? protocol.steps[*run.step_index].point
                         : std::nullopt;
  return point && point->workload ? fmt::format("work {:.2f} W", point->workload->value) : "work rest";
}

}  // namespace

Prompter::Prompter(const Plan& plan)
    : thread_([plan](const std::stop_token& stop) {
        LiveRun live(plan, LiveRun::Interest::requests_only);
        const Experiment& experiment = live.experiment();
        if (experiment.rig.cues.empty() || !experiment.protocol.has_test_points()) return;
        live.bus().follow(process::orchestrator, topic_prefix(RunStatus::kind));
        for (std::string last; !stop.stop_requested(); live.listen(100ms)) {
          const std::string cue = cue_for(live.view().run.value, experiment.protocol);
          if (std::exchange(last, cue) != cue) experiment.rig.cue(cue);
        }
      }) {}

}  // namespace capnolab
