#include "ui/cli/prompter.hpp"

#include <fmt/core.h>

#include "orchestrator/client/live_run.hpp"

namespace capnolab {
namespace {

using Cues = std::array<std::string, 4>;

Cues cues_for(const LiveRun& live) {
  const RunStatus& run = live.view().run.value;
  const Step* step = live.step();
  const Watts workload = step != nullptr && step->point ? step->point->workload.value_or(Watts{}) : Watts{};
  const bool reads = step != nullptr && run.state == RunState::running && run.task_index &&
                     !step->tasks.at(*run.task_index).passage.empty();
  const Pretence pretence =
      step != nullptr && run.state == RunState::running ? step->pretence : Pretence::resting;
  return {workload.value > 0 ? fmt::format("work {:.2f} W", workload.value) : "work rest",
          reads ? "voice on" : "voice off", pretence == Pretence::moving ? "moving on" : "moving off",
          pretence == Pretence::in_pain ? "pain on" : "pain off"};
}

}  // namespace

Prompter::Prompter(const Plan& plan)
    : thread_([plan](const std::stop_token& stop) {
        LiveRun live(plan, LiveRun::Interest::requests_only);
        const Experiment& experiment = live.experiment();
        const bool works = experiment.protocol.has_test_points();
        const bool pretends = std::ranges::any_of(
            experiment.protocol.steps, [](const Step& step) { return step.pretence != Pretence::resting; });
        if (experiment.rig.cues.empty() || (!works && !pretends && !experiment.rig.presents_tasks)) return;
        live.bus().follow(process::orchestrator, topic_prefix(RunStatus::kind));
        for (Cues last; !stop.stop_requested(); live.listen(100ms)) {
          const auto cues = cues_for(live);
          const std::array wanted{works, true, pretends, pretends};
          for (std::size_t i = 0; i < cues.size(); ++i) {
            if (wanted.at(i) && cues.at(i) != last.at(i)) experiment.rig.cue(cues.at(i));
          }
          last = cues;
        }
      }) {}

}  // namespace capnolab
