#include "core/store/periods.hpp"

#include <gtest/gtest.h>

#include "core/bus/agent_messages.hpp"

namespace capnolab {
namespace {

RecordedEvent scheduled(Duration time, const char* type, const char* name) {
  return {.time = RunTime(time), .source = process::orchestrator, .event = {type, name}};
}

TEST(Periods, AStepThatWasNeverEndedDoesNotReachIntoTheRecovery) {
  const auto periods =
      periods_of({scheduled(10s, "step_started", "exposure"), scheduled(20s, "task_started", "multitask"),
                  scheduled(30s, "step_started", "recovery")},
                 RunTime(90s));
  ASSERT_EQ(periods.size(), 3);
  EXPECT_EQ(periods[0].end, RunTime(30s));
  EXPECT_EQ(periods[1].end, RunTime(30s));
  EXPECT_EQ(periods[2].end, RunTime(90s));
  EXPECT_FALSE(periods[0].whole);
}

}  // namespace
}  // namespace capnolab
