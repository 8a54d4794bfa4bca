#include "agents/heart/epoch_plan.hpp"

#include <gtest/gtest.h>

#include "agents/features/recent_steps.hpp"
#include "core/bus/agent_messages.hpp"

namespace capnolab {
namespace {

/// Eight hours of steps of uneven length, of which two in three are the pain monitor's.
std::vector<RecordedEvent> long_run() {
  std::vector<RecordedEvent> events;
  RunTime time(7s);
  for (int step = 0; time < RunTime(8h); ++step) {
    const std::string name = "step-" + std::to_string(step);
    events.push_back({.time = time, .source = process::orchestrator, .event = {"step_started", name}});
    if (step % 3 > 0) events.back().event.details[step % 3 == 1 ? "pain_baseline" : "pain_stimulus"] = 1;
    time += 119s + step % 7 * 31s;
    events.push_back({.time = time, .source = process::orchestrator, .event = {"step_ended", name}});
  }
  return events;
}

TEST(EpochPlan, GoesOnFromAnyEpochWithoutTheStepsBeforeIt) {
  const RunTime end(8h);
  const auto whole = plan_epochs(periods_of(long_run(), end), end);
  ASSERT_GT(whole.size(), 480U);
  RecentSteps steps(long_run());
  const auto key = [](const PlannedEpoch& each) {
    return std::tie(each.start, each.end, each.whole, each.part, each.step);
  };
  for (std::size_t i = 0; i < whole.size(); ++i) {
    steps.forget_before(whole[i].start);
    const auto rest = plan_epochs(steps.periods(end), end, whole[i].start);
    ASSERT_TRUE(std::ranges::equal(rest, std::span(whole).subspan(i), {}, key, key)) << "from epoch " << i;
  }
  EXPECT_EQ(steps.periods(end).size(), 1U);
}

}  // namespace
}  // namespace capnolab
