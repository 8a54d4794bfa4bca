#include <gtest/gtest.h>

#include "tests/orchestrator/study.hpp"

namespace capnolab {
namespace {

struct Schedule {
  explicit Schedule(const std::string& steps)
      : experiment(experiment_of(study_limits + "steps:\n" + steps)) {}

  Setpoint setpoint_at(Duration time) {
    scheduler.step(at(time));
    Setpoint setpoint;
    scheduler.fill(setpoint);
    return setpoint;
  }
  Reply ask(Duration time, Command command, Duration length = {}, const std::string& text = "") {
    return scheduler.request(at(time), {command, "ann", "", text, length});
  }
  /// A reading at each second from `first` to `last`.
  void show(int first, int last, double tcpco2) {
    for (int second = first; second <= last; ++second) {
      scheduler.take({"tcpco2", at(second * 1s), tcpco2});
      scheduler.step(at(second * 1s));
    }
  }
  std::vector<double> planned(std::string_view type) {
    for (const auto& event : scheduler.take_events()) events.push_back(event);
    std::vector<double> times;
    for (const auto& event : of_type(events, type)) times.push_back(event.details.at("planned_s"));
    return times;
  }

  const Experiment experiment;
  Scheduler scheduler{experiment, RunTime()};
  std::vector<Event> events;
};

using Times = std::vector<double>;

const std::string then_air = "  - {name: air, duration: 10 s}\n";
const std::string exposure = R"(  - name: co2
    duration: 60 s
    gas: {co2: 4 %}
    longest_extension: 30 s
    tasks: [{name: sums, at: 10 s, duration: 20 s}, {name: reading, duration: 30 s}]
)";
const std::string rest = "  - {name: rest, duration: 60 s, baseline: {signals: [tcpco2], over: 20 s}}\n";

std::string wait_step(const std::string& more = "") {
  return "  - {name: w, wait: {signal: tcpco2, below: 45 mmHg, for: 10 s, timeout: 60 s" + more + "}}\n";
}

TEST(Scheduler, OnlyAStepThatAllowsItEndsEarlyAndASecondPressEndsNoOther) {
  const std::string endable = ", duration: 60 s, may_end_early: true, tasks: [{name: t, duration: 60 s}]}\n";
  Schedule schedule(then_air + "  - {name: a" + endable + "  - {name: b" + endable);
  EXPECT_FALSE(schedule.ask(5s, Command::end).ok);
  EXPECT_TRUE(schedule.scheduler.request(at(25s), {Command::end, "the participant", "a"}).ok);
  EXPECT_FALSE(schedule.scheduler.request(at(26s), {Command::end, "the participant", "a"}).ok);
  schedule.scheduler.step(at(100s));
  EXPECT_EQ(schedule.planned("step_ended"), (Times{10, 25, 85}));
  EXPECT_EQ(schedule.planned("task_ended"), (Times{25, 85}));
}

TEST(Scheduler, StepBoundariesDoNotDriftHoweverLateTheyAreNoticed) {
  Schedule schedule("  - {repeat: 1000, steps: [{name: s, duration: 7 s}]}");
  while (!schedule.scheduler.done()) schedule.scheduler.step(schedule.scheduler.due() + 333ms);
  const Times ends = schedule.planned("step_ended");
  ASSERT_EQ(ends.size(), 1000U);
  for (int i = 0; i < 1000; ++i) ASSERT_EQ(ends[i], 7 * (i + 1));
}

TEST(Scheduler, GasAndTasksChangeAtTheirPlannedInstants) {
  Schedule schedule(exposure + then_air);
  EXPECT_EQ(schedule.scheduler.due(), at(10s));
  EXPECT_EQ(schedule.setpoint_at(60s - 1ns).mix, co2_mix(4));
  EXPECT_EQ(schedule.setpoint_at(60s).mix, co2_mix(0));
  EXPECT_FALSE(schedule.setpoint_at(70s).mix);
  EXPECT_EQ(schedule.planned("task_started"), (Times{10, 30}));
  EXPECT_EQ(schedule.planned("task_ended"), (Times{30, 60}));
}

TEST(Scheduler, APauseGivesTheSafeGasAndKeepsTheTimeThatWasLeft) {
  Schedule schedule(exposure + then_air);
  EXPECT_FALSE(schedule.ask(5s, Command::resume).ok);
  EXPECT_TRUE(schedule.ask(20s, Command::pause).ok);
  EXPECT_TRUE(schedule.ask(50s, Command::pause).ok);
  EXPECT_FALSE(schedule.setpoint_at(100s).mix);
  RunStatus status;
  schedule.scheduler.fill(at(100s), status);
  EXPECT_EQ(status.step_left, 40s);
  EXPECT_EQ(status.task_left, 10s);

  EXPECT_TRUE(schedule.ask(120s, Command::resume).ok);
  EXPECT_EQ(schedule.setpoint_at(159s).mix, co2_mix(4));
  EXPECT_EQ(schedule.setpoint_at(160s).mix, co2_mix(0));
  EXPECT_EQ(schedule.planned("task_ended"), (Times{130, 160}));
}

TEST(Scheduler, ExtensionsAddUpToTheStepsLongestAndNoFurther) {
  Schedule schedule(exposure + then_air);
  EXPECT_FALSE(schedule.ask(1s, Command::extend, -5s).ok);
  EXPECT_TRUE(schedule.ask(2s, Command::extend, 20s).ok);
  EXPECT_FALSE(schedule.ask(3s, Command::extend, 11s).ok);
  EXPECT_TRUE(schedule.ask(4s, Command::extend, 10s).ok);
  EXPECT_EQ(schedule.setpoint_at(89s).extension, 30s);
  EXPECT_EQ(schedule.setpoint_at(100s).extension, 0s);
  EXPECT_EQ(schedule.planned("step_ended"), (Times{90, 100}));
}

TEST(Scheduler, AnExtensionThatComesLateCannotReopenAnExposure) {
  Schedule schedule(exposure + then_air);
  schedule.ask(61s, Command::extend, 20s);
  EXPECT_EQ(schedule.setpoint_at(61s).mix, co2_mix(0));
}

TEST(Scheduler, AConfirmationHoldsOnAirUntilThatVeryPromptIsConfirmed) {
  Schedule schedule("  - {name: mask, confirm: The mask is on.}\n" + exposure);
  EXPECT_EQ(schedule.setpoint_at(1h).mix, co2_mix(0));
  EXPECT_FALSE(schedule.ask(1h, Command::confirm, {}, "Something else.").ok);
  schedule.ask(1h, Command::pause);
  EXPECT_FALSE(schedule.ask(1h, Command::confirm).ok);
  schedule.ask(1h, Command::resume);
  EXPECT_TRUE(schedule.ask(2h, Command::confirm, {}, "The mask is on.").ok);
  EXPECT_FALSE(schedule.ask(2h, Command::confirm).ok);
  EXPECT_EQ(schedule.planned("step_started"), (Times{0, 7200}));
  EXPECT_EQ(of_type(schedule.events, "confirmed").at(0).who, "ann");
}

TEST(Scheduler, AWaitEndsOnceItsConditionHasHeldUnbroken) {
  Schedule schedule(wait_step() + exposure);
  schedule.show(1, 9, 44);
  schedule.show(10, 10, 46);
  schedule.show(11, 30, 44);
  EXPECT_EQ(schedule.planned("step_ended"), Times{21});
}

TEST(Scheduler, MissingImplausibleOrAbsentReadingsDoNotMeetAWait) {
  Schedule schedule(wait_step() + exposure);
  schedule.show(1, 15, missing);
  schedule.show(16, 30, 0);
  schedule.show(31, 32, 44);
  schedule.show(50, 51, 44);
  EXPECT_EQ(schedule.setpoint_at(59s).step, 0U);
}

TEST(Scheduler, AWaitThatTimesOutStopsUnlessToldToContinue) {
  Schedule stopping(wait_step() + exposure);
  EXPECT_FALSE(stopping.setpoint_at(60s).mix);
  EXPECT_EQ(stopping.scheduler.failure().value().reason, "tcpco2 was not below 45 mmHg within 1:00");
  Schedule continuing(wait_step(", on_timeout: continue") + exposure);
  EXPECT_EQ(continuing.setpoint_at(60s).mix, co2_mix(4));
  EXPECT_EQ(continuing.planned("wait_timed_out"), Times{60});
}

TEST(Scheduler, TheBaselineIsTheMeanOfTheGoodReadingsAtTheEndOfItsStep) {
  Schedule schedule(rest + exposure);
  schedule.show(1, 39, 55);
  schedule.show(40, 47, 40);
  schedule.show(48, 50, missing);
  schedule.show(51, 52, 0);
  schedule.show(53, 60, 42);
  EXPECT_EQ(schedule.setpoint_at(60s).baselines.at("tcpco2"), 41);
}

TEST(Scheduler, TheNextExposureIsHeldUntilThereIsAValidBaseline) {
  Schedule schedule(rest + exposure);
  schedule.show(1, 99, missing);
  schedule.show(100, 105, 40);
  EXPECT_EQ(schedule.setpoint_at(105s).mix, co2_mix(0));
  schedule.show(106, 200, 40);
  EXPECT_EQ(schedule.planned("step_ended"), (Times{110, 170}));
}

TEST(Scheduler, ABaselineThatNeverComesStopsTheRunOnAir) {
  Schedule schedule(rest + exposure);
  schedule.show(1, 45, 40);
  EXPECT_EQ(schedule.setpoint_at(359s).mix, co2_mix(0));
  EXPECT_FALSE(schedule.setpoint_at(360s).mix);
  EXPECT_EQ(schedule.scheduler.failure().value().cause, "baseline");
}

TEST(Scheduler, AStopClosesTheOpenTaskAndStep) {
  Schedule schedule(exposure + then_air);
  schedule.setpoint_at(15s);
  schedule.scheduler.stop(at(16s));
  EXPECT_FALSE(schedule.setpoint_at(17s).mix);
  EXPECT_EQ(schedule.planned("task_ended"), Times{16});
  EXPECT_EQ(schedule.planned("step_ended"), Times{16});
}

testing::AssertionResult refused_in_preflight(Study& study, std::string_view why) {
  study.run(30s);
  const auto ending = study.conductor.status(study.now).ending.value_or(Ending{});
  if (ending.outcome == Outcome::refused && mentions(ending.reason, why) &&
      study.conductor.state() == RunState::finished && of_type(study.events, "step_started").empty()) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << name_of(study.conductor.state()) << ": " << ending.reason;
}

constexpr Conductor::Options unattended{.unattended = true};

TEST(Preflight, NothingStartsUntilEachItemOfTheChecklistIsConfirmed) {
  Study study(study_protocol + "checklist: [Consent is signed., The switch works.]\n");
  study.run(1min);
  EXPECT_FALSE(study.ask({Command::resume, "ann"}).ok);
  EXPECT_TRUE(study.ask({Command::confirm, "ann", "", "Consent is signed."}).ok);
  EXPECT_FALSE(study.ask({Command::confirm, "bob", "", "Consent is signed."}).ok);
  study.run(1min);
  EXPECT_EQ(study.conductor.status(study.now).prompt, "The switch works.");
  EXPECT_TRUE(study.ask({Command::confirm, "bob"}).ok);
  study.run(100ms);
  EXPECT_EQ(study.conductor.state(), RunState::running);
  EXPECT_EQ(of_type(study.events, "confirmed").at(1).who, "bob");
}

TEST(Preflight, ANeededInstrumentThatDoesNotAnswerRefusesTheRun) {
  Study study;
  study.silent = {"oximeter"};
  EXPECT_TRUE(refused_in_preflight(study, "oximeter: its process has not answered"));
}

TEST(Preflight, AnOptionalInstrumentThatDoesNotAnswerIsAWarning) {
  Study study;
  study.silent = {"cart"};
  study.run_until_co2();
  EXPECT_EQ(study.co2(), 4);
  EXPECT_EQ(of_type(study.events, "preflight_warning").at(0).name, "cart");
}

TEST(Preflight, AClockThatIsOutOfStepRefusesTheRun) {
  Study study;
  study.heartbeats["tcm"].clock = {.synced = true, .error = 50ms};
  EXPECT_TRUE(refused_in_preflight(study, "tcm: its clock"));
}

TEST(Preflight, AFullDiskRefusesTheRun) {
  Study study;
  study.heartbeats["recorder"].trouble = Trouble{"the disk is almost full", true};
  EXPECT_TRUE(refused_in_preflight(study, "disk is almost full"));
}

TEST(Preflight, AirThatIsNotFlowingRefusesTheRun) {
  Study study(study_protocol, unattended);
  study.shown["delivered_flow"] = 0;
  EXPECT_TRUE(refused_in_preflight(study, "safe gas"));
}

TEST(Preflight, AParticipantWhoIsAlreadyBeyondALimitIsNotStarted) {
  Study study(study_protocol, unattended);
  study.shown["tcpco2"] = 66;
  EXPECT_TRUE(refused_in_preflight(study, "tcpco2 is 66 mmHg"));
}

TEST(Preflight, WaitsForASkinSensorThatIsStillCalibrating) {
  Study study;
  study.shown["tcpco2"] = missing;
  study.run(5min);
  EXPECT_EQ(study.conductor.status(study.now).waiting_for, "limit: tcpco2: no valid reading yet");
  study.shown.clear();
  study.run(2s);
  EXPECT_EQ(study.conductor.state(), RunState::running);
}

TEST(Conductor, APauseGivesAirAndAResumeGivesTheRestOfTheExposure) {
  Study study;
  study.run_until_co2();
  study.run(20s);
  study.ask({Command::pause, "ann"});
  study.run(100ms);
  EXPECT_EQ(study.co2(), 0);
  study.run(2min);
  study.ask({Command::resume, "ann"});
  study.ask({Command::extend, "ann", "", "", 30s});
  study.run(69900ms);
  EXPECT_EQ(study.co2(), 4);
  study.run(100ms);
  EXPECT_EQ(study.co2(), 0);
  study.run(21s);
  EXPECT_EQ(study.outcome(), Outcome::completed);
  EXPECT_EQ(of_type(study.events, "run_ended").at(0).details.at("air_confirmed"), 1);
}

TEST(Conductor, MonitoringGoesOnThroughTheRecoveryAfterAStop) {
  Study study;
  study.run_until_co2();
  study.ask({Command::abort, "ann"});
  study.shown["tcpco2"] = 70;
  study.run(29s);
  EXPECT_EQ(study.conductor.state(), RunState::recovery);
  EXPECT_TRUE(study.alarm("limit"));
  EXPECT_TRUE(study.ask({Command::note, "ann", "", "feels better"}).ok);
  study.run(2s);
  EXPECT_EQ(study.conductor.state(), RunState::finished);
  EXPECT_EQ(of_type(study.events, "run_ended").at(0).name, "aborted");
}

TEST(Conductor, OnlyARecoveryCanBeCutShortAndAirIsStillConfirmedFirst) {
  Study study;
  study.run_until_co2();
  study.run(2s);
  EXPECT_FALSE(study.ask({Command::close, "ann"}).ok);
  study.shown["delivered_co2"] = 4;
  study.ask({Command::abort, "ann"});
  study.run(100ms);
  EXPECT_TRUE(study.ask({Command::close, "ann"}).ok);
  study.run(3s);
  EXPECT_EQ(study.conductor.state(), RunState::closing);
  study.shown.clear();
  study.run(1500ms);
  EXPECT_EQ(of_type(study.events, "run_ended").at(0).details.at("air_confirmed"), 1);
}

TEST(Conductor, TheRunDoesNotCloseOnTheFirstSignOfAir) {
  Study study;
  study.run_until_co2();
  study.run(2s);
  study.shown["delivered_co2"] = 4;
  study.ask({Command::abort, "ann"});
  study.run(100ms);
  study.ask({Command::close, "ann"});
  study.run(3s);
  study.shown["delivered_co2"] = 0.4;
  for (int step = 0; step < 20 && !study.safety().air_confirmed; ++step) study.run(100ms);
  study.run(100ms);
  EXPECT_EQ(study.conductor.state(), RunState::closing);
  study.run(1s);
  EXPECT_EQ(of_type(study.events, "run_ended").at(0).details.at("air_confirmed"), 1);
}

TEST(Conductor, TheRunStaysUnderTheMaskOffAlarmUntilItIsAcknowledgedAndClosed) {
  // With no recovery, the alarm comes only once the run is closing.
  for (const auto* after_stop : {"30 s", "0 s"}) {
    std::string protocol = study_protocol;
    Study study(protocol.replace(protocol.find("30 s"), 4, after_stop));
    study.run_until_co2();
    study.shown["delivered_co2"] = 4;
    study.run(2s);
    study.ask({Command::abort, "ann"});
    study.run(3min);
    EXPECT_NE(study.conductor.state(), RunState::finished) << after_stop;
    EXPECT_FALSE(study.ask({Command::close, "ann"}).ok);
    study.ask({Command::acknowledge, "ann"});
    study.run(1min);
    EXPECT_NE(study.conductor.state(), RunState::finished) << after_stop;
    EXPECT_TRUE(study.ask({Command::close, "ann"}).ok);
    study.run(1s);
    EXPECT_EQ(of_type(study.events, "run_ended").at(0).details.at("air_confirmed"), 0);
  }
}

TEST(Conductor, AProtocolThatEndsOnCo2IsNotCompletedUnlessAirFollows) {
  Study study(study_limits + "steps:\n" + exposure, unattended);
  study.run_until_co2();
  study.shown["delivered_co2"] = 4;
  study.run(2min);
  EXPECT_EQ(study.conductor.state(), RunState::finished);
  EXPECT_EQ(study.outcome(), Outcome::terminated);
}

TEST(Conductor, AFailedWaitStopsTheRunAndRaisesAnAlarm) {
  Study study(study_limits + "steps:\n" + wait_step() + exposure);
  study.shown["tcpco2"] = 50;
  study.run(70s);
  EXPECT_EQ(study.conductor.state(), RunState::recovery);
  EXPECT_EQ(study.cause(), "wait");
  EXPECT_EQ(study.safety().sound, Priority::high);
}

TEST(Conductor, StopsByItselfWhenTheMonitorFallsSilent) {
  Study study;
  study.run_until_co2();
  study.silent = {"safety"};
  study.run(2s);
  EXPECT_EQ(study.conductor.setpoint().ending.value().cause, "safety-lost");
  EXPECT_FALSE(study.conductor.setpoint().mix);
}

TEST(Conductor, ARestartedOneNeverStartsTheProtocolAgain) {
  Study study(study_protocol, {.restarted = true});
  study.run(1min);
  EXPECT_TRUE(of_type(study.events, "step_started").empty());
  EXPECT_EQ(study.conductor.state(), RunState::finished);
  EXPECT_EQ(study.outcome(), Outcome::terminated);
}

}  // namespace
}  // namespace capnolab
