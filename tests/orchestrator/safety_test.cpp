#include <gtest/gtest.h>

#include "orchestrator/safety/handover.hpp"
#include "tests/orchestrator/study.hpp"

namespace capnolab {
namespace {

/// One rule, given a reading each second.
struct Watched {
  explicit Watched(const std::string& rule, Pace pace = {})
      : watch(experiment_of("version: 1\nrules: [{name: r, " + rule + "}]\n" +
                            "steps: [{name: s, duration: 1 min, baseline: {signals: [tcpco2]}}]")
                  .protocol.rules[0],
              pace) {}

  void show(double value, int seconds = 1) {
    for (int i = 0; i < seconds; ++i) {
      now += 1s;
      watch.take(now, {watch.rule().signal, now, value});
      wait(0s);
    }
  }
  void wait(Duration length) {
    now += length;
    findings.clear();
    watch.judge(now, findings);
  }
  const Finding* found(std::string_view name) const {
    for (const auto& finding : findings) {
      if (finding.name == name) return &finding;
    }
    return nullptr;
  }
  /// The first finding that stops the run.
  std::string stop() const {
    for (const auto& finding : findings) {
      if (finding.stops) return finding.name;
    }
    return "none";
  }

  RuleWatch watch;
  RunTime now;
  std::vector<Finding> findings;
};

const std::string absolute = "signal: tcpco2, at_or_above: 65 mmHg";
const std::string rise = "signal: tcpco2, from_baseline: true, above: 20 mmHg";
const std::string low_spo2 = "signal: spo2, below: 90 %, for: 10 s";
const std::string delivery = "signal: delivered_co2, differs_from: commanded_co2, above: 0.3 %, for: 2 s";

TEST(Rules, ARiseOfExactlyTwentyDoesNotStopAndOneTenthMoreDoes) {
  const Watched fresh(rise);
  for (int tenths = 150; tenths <= 1000; ++tenths) {
    Watched rule = fresh;
    rule.watch.set_baseline(tenths / 10.0);
    rule.show((tenths + 200) / 10.0);
    ASSERT_EQ(rule.stop(), "none") << tenths;
    rule.show((tenths + 201) / 10.0);
    ASSERT_EQ(rule.stop(), "r") << tenths;
  }
}

TEST(Rules, AValueOfExactlySixtyFiveStops) {
  Watched rule(absolute);
  rule.show(64.9);
  EXPECT_EQ(rule.stop(), "none");
  rule.show(65.0);
  ASSERT_EQ(rule.stop(), "r");
  EXPECT_EQ(rule.found("r")->text, "tcpco2 is 65 mmHg (limit: at or above 65 mmHg)");
}

TEST(Rules, ALimitFromBaselineSaysThatItIsUnarmedUntilThereIsOne) {
  Watched rule(rise);
  rule.show(62);
  EXPECT_EQ(rule.stop(), "none");
  EXPECT_EQ(rule.watch.status(rule.now).state, RuleState::unarmed);
  rule.watch.set_baseline(45);
  EXPECT_EQ(rule.watch.status(rule.now).limit, 65);
  EXPECT_EQ(rule.watch.status(rule.now).margin, 3);
}

TEST(Rules, OneSampleBeyondTheLimitCountsEvenIfABetterOneFollowsAtOnce) {
  Watched rule(absolute);
  rule.watch.take(rule.now, {"tcpco2", rule.now, 66});
  rule.show(50);
  EXPECT_EQ(rule.stop(), "r");
}

TEST(Rules, PersistenceNeedsAnUnbrokenStretchBeyondTheLimit) {
  Watched rule(low_spo2);
  rule.show(88, 10);
  rule.show(91);
  rule.show(88, 10);
  EXPECT_EQ(rule.stop(), "none");
  rule.show(88);
  EXPECT_EQ(rule.stop(), "r");
}

TEST(Rules, AMissingSampleDoesNotRestartPersistence) {
  Watched rule(low_spo2);
  rule.show(88, 7);
  rule.show(missing, 3);
  rule.show(88);
  EXPECT_EQ(rule.stop(), "r");
}

TEST(Rules, AWarningDoesNotStopAndIsHeldWhileTheValueHovers) {
  Watched rule(absolute + ", warn: 60 mmHg");
  rule.show(59.9);
  EXPECT_TRUE(rule.findings.empty());
  rule.show(60);
  rule.show(59.9, 10);
  ASSERT_TRUE(rule.found("warning/r"));
  EXPECT_EQ(rule.found("warning/r")->priority, Priority::medium);
  EXPECT_EQ(rule.stop(), "none");
  rule.show(59.9);
  EXPECT_TRUE(rule.findings.empty());
}

TEST(Rules, AnAlarmOnlyRuleNeverStops) {
  Watched rule("signal: spo2, below: 90 %, action: alarm");
  rule.show(80);
  rule.wait(1min);
  EXPECT_TRUE(rule.found("r") && rule.found("signal/spo2"));
  EXPECT_EQ(rule.stop(), "none");
}

TEST(Rules, AStaleSignalStopsAndShowsNoValue) {
  Watched rule(absolute);
  rule.show(40);
  rule.wait(5s);
  EXPECT_EQ(rule.stop(), "none");
  rule.wait(1ms);
  EXPECT_EQ(rule.stop(), "signal/tcpco2");
  EXPECT_TRUE(std::isnan(rule.watch.status(rule.now).value));
}

TEST(Rules, AWrongTimeStampCannotKeepASignalFresh) {
  for (const Duration error : {Duration(1h), Duration(-1h)}) {
    Watched rule(absolute);
    rule.watch.take(rule.now, {"tcpco2", rule.now + error, 40});
    rule.wait(6s);
    EXPECT_EQ(rule.stop(), "signal/tcpco2");
  }
}

TEST(Rules, MissingValuesAreNeverTakenForTheLastGoodOne) {
  Watched rule(absolute);
  rule.show(40);
  rule.show(missing);
  EXPECT_EQ(rule.watch.status(rule.now).state, RuleState::no_signal);
  EXPECT_TRUE(std::isnan(rule.watch.status(rule.now).value));
  rule.show(missing, 5);
  EXPECT_EQ(rule.stop(), "signal/tcpco2");
}

TEST(Rules, AnImplausibleValueSuchAsKilopascalsTakenForMmHgStops) {
  Watched rule(absolute);
  rule.show(40);
  rule.show(5.3, 6);
  ASSERT_EQ(rule.stop(), "signal/tcpco2");
  EXPECT_TRUE(mentions(rule.found("signal/tcpco2")->text, "5.3 mmHg is not plausible"));
}

TEST(Rules, AnImplausibleValueBeyondTheLimitStopsAtOnce) {
  Watched rule(absolute);
  rule.show(300);
  EXPECT_EQ(rule.stop(), "r");
}

TEST(Rules, AFrozenCo2SignalStopsEvenIfTheProtocolDoesNotAsk) {
  Watched rule(absolute);
  rule.show(41, 300);
  EXPECT_EQ(rule.stop(), "none");
  rule.show(41);
  ASSERT_EQ(rule.stop(), "signal/tcpco2");
  EXPECT_TRUE(mentions(rule.found("signal/tcpco2")->text, "frozen at 41 mmHg"));
}

TEST(Rules, ASpedUpRunKeepsAWallClockFloorOnStaleness) {
  Watched rule(absolute, Pace{30});
  rule.show(40);
  rule.wait(60s);
  EXPECT_EQ(rule.stop(), "none");
  rule.wait(1s);
  EXPECT_EQ(rule.stop(), "signal/tcpco2");
}

TEST(Rules, ADifferenceStopsInEitherDirection) {
  for (const double delivered : {3.6, 4.4}) {
    Watched rule(delivery);
    rule.watch.take(rule.now, {"commanded_co2", rule.now, 4});
    rule.show(4.3);
    rule.show(delivered, 2);
    EXPECT_EQ(rule.stop(), "none");
    rule.show(delivered);
    EXPECT_EQ(rule.stop(), "r");
  }
}

TEST(Rules, ADifferenceStopsWhenTheOtherSignalIsMissingOrStale) {
  Watched rule(delivery);
  rule.show(4);
  EXPECT_EQ(rule.stop(), "signal/commanded_co2");
  rule.watch.take(rule.now, {"commanded_co2", rule.now, 4});
  rule.show(4, 5);
  EXPECT_EQ(rule.stop(), "none");
  rule.show(4);
  EXPECT_EQ(rule.stop(), "signal/commanded_co2");
  EXPECT_EQ(rule.watch.status(rule.now).state, RuleState::no_signal);
}

TEST(Forecast, WarnsAMinuteBeforeTheBodyReachesTheLimitThoughTheSensorLags) {
  // The body climbs 3 mmHg a minute from 40, and so reaches 65 at 500 s. The sensor's time constant is 45 s.
  Watched rule(absolute);
  int first_warning = 0;
  for (int second = 1; second <= 480; ++second) {
    const double sensor = 40 + 0.05 * (second - 45 * (1 - std::exp(-second / 45.0)));
    rule.show(std::round(sensor * 10) / 10);
    if (first_warning == 0 && rule.found("forecast/r") != nullptr) first_warning = second;
    if (second < 300) continue;
    ASSERT_NEAR(to_seconds(rule.watch.status(rule.now).time_to_limit.value()), 500 - second, 5) << second;
  }
  EXPECT_NEAR(first_warning, 440, 3);
  EXPECT_EQ(rule.stop(), "none");
}

TEST(Forecast, NoiseAndAFallingSignalGiveNone) {
  for (const double slope : {0.0, -0.05}) {
    Watched rule(absolute);
    for (int second = 0; second < 200; ++second) {
      rule.show(64 + slope * second + 0.3 * std::sin(second * 2.1));
      ASSERT_FALSE(rule.watch.status(rule.now).time_to_limit) << second;
    }
  }
}

/// Five seconds into 4 % CO2, with a baseline of 40 mmHg.
struct SafetyMonitor : testing::Test, Study {
  void SetUp() override {
    run_until_co2();
    run(5s);
    ASSERT_EQ(co2(), 4);
  }

  /// Also that the gas stays off once all is well again.
  void expect_air_within(Duration deadline, const std::string& expected_cause) {
    run(deadline);
    EXPECT_EQ(co2(), 0);
    shown.clear();
    silent.clear();
    scheduler_fault = nullptr;
    blender_fault = nullptr;
    for (int i = 0; i < 200; ++i) {
      run(100ms);
      ASSERT_EQ(co2(), 0);
    }
    EXPECT_EQ(cause(), expected_cause);
    EXPECT_EQ(of_type(events, "stop").size(), 1U);
  }
};

TEST_F(SafetyMonitor, AHealthyRunCompletesWithNoAlarm) {
  run(2min);
  EXPECT_EQ(outcome(), Outcome::completed);
  EXPECT_TRUE(of_type(events, "alarm_raised").empty());
}

TEST_F(SafetyMonitor, ALimitGivesAirWithTheVerySampleAndTheStopLatches) {
  run(1s - now.time_since_epoch() % 1s - 100ms);
  shown["tcpco2"] = 60.1;
  expect_air_within(100ms, "rise");
  EXPECT_FALSE(ask({Command::resume, "ann"}).ok);
  EXPECT_TRUE(ask({Command::reset, "ann"}).ok);
  EXPECT_TRUE(monitor->step({now}).permit.revoked);
  EXPECT_EQ(outcome(), Outcome::terminated);
}

TEST_F(SafetyMonitor, AnAbortGivesAirAtOnceAndRecordsWho) {
  EXPECT_TRUE(ask({Command::abort, "ann", "", "headache"}).ok);
  expect_air_within(100ms, "abort");
  EXPECT_EQ(outcome(), Outcome::aborted);
  EXPECT_EQ(ask({Command::abort}).text, "already stopped: aborted by ann: headache");
}

TEST_F(SafetyMonitor, TheRecoverySwitchStops) {
  shown["recovery_switch"] = 1;
  expect_air_within(1s, "rig-recovery-switch");
}

TEST_F(SafetyMonitor, ASilentCo2SensorStops) {
  silent = {"tcm"};
  expect_air_within(5100ms, "signal/tcpco2");
}

TEST_F(SafetyMonitor, DeliveredCo2AboveTheCeilingStops) {
  shown["delivered_co2"] = 9;
  expect_air_within(2s, "rig-co2-ceiling");
}

TEST_F(SafetyMonitor, DeliveredCo2ThatDiffersFromTheCommandStops) {
  shown["delivered_co2"] = 5;
  expect_air_within(11s, "rig-co2-delivery");
}

TEST_F(SafetyMonitor, LowOxygenStops) {
  shown["delivered_o2"] = 17;
  expect_air_within(2s, "rig-o2-floor");
}

TEST_F(SafetyMonitor, ASilentBlenderStops) {
  silent = {"blender"};
  expect_air_within(3100ms, "blender-silent");
}

TEST_F(SafetyMonitor, ABlenderFaultStops) {
  blender_fault = [](GasReport& report) { report.fault = "no air supply"; };
  expect_air_within(1100ms, "blender-fault");
}

TEST_F(SafetyMonitor, ACommandThatIsNotReadBackStops) {
  blender_fault = [](GasReport& report) { report.read_back = false; };
  expect_air_within(5200ms, "blender-command");
}

TEST_F(SafetyMonitor, ALostOrchestratorEndsTheExposureForGood) {
  silent = {"orchestrator"};
  expect_air_within(1s, "orchestrator-lost");
}

TEST_F(SafetyMonitor, AStalledMonitorEndsTheExposureForGood) {
  silent = {"safety"};
  expect_air_within(1s, "safety-lost");
}

TEST_F(SafetyMonitor, ARestartedMonitorNeverGivesAPermit) {
  monitor.emplace(experiment, true);
  const Setpoint exposure{now + key_life, co2_mix(4), RunState::running, 1, {}, {{"tcpco2", 40}}};
  EXPECT_FALSE(monitor->step({.now = now, .setpoint = exposure}).permit.mix);
  monitor_epoch = 2;
  expect_air_within(100ms, "safety-lost");
}

TEST_F(SafetyMonitor, ANewMonitorDoesNotClearInheritedAlarmsWhileCo2Flows) {
  shown["delivered_co2"] = 4;
  ask({Command::abort, "ann"});
  run(20s);
  ASSERT_TRUE(alarm(mask_off_alarm));
  const auto before = safety().alarms;
  monitor.emplace(experiment, true);
  monitor_epoch = 2;
  monitor->step({.now = now, .inherited = before});
  for (int tick = 0; tick < 300; ++tick) {
    run(100ms);
    ASSERT_TRUE(alarm(mask_off_alarm) && alarm("rig-co2-delivery")) << tick;
  }
  EXPECT_NE(safety().alarm("abort"), nullptr);
  EXPECT_NE(safety().alarm("safety-lost"), nullptr);
}

TEST(Handover, AlarmsThatALostMonitorNeverTookGoToTheNext) {
  const Handover untaken{2, {{.name = "abort", .acknowledged_by = "ann"}, {.name = "safety-lost"}}};
  const Handover next = hand_over(3, {{.name = "safety-lost", .text = "anew"}}, untaken);
  EXPECT_EQ(next.epoch, 3);
  ASSERT_EQ(next.alarms.size(), 2);
  EXPECT_EQ(next.alarms[0].text, "anew");
  EXPECT_EQ(next.alarms[1].acknowledged_by, "ann");
}

TEST_F(SafetyMonitor, ANewMonitorDoesNotClearTheCauseOfTheStopBeforeItHasHeardMore) {
  shown["tcpco2"] = 70;
  run(2s);
  monitor.emplace(experiment, true);
  monitor_epoch = 2;
  events.clear();
  run(10s);
  EXPECT_TRUE(alarm(cause()));
  for (const auto& event : of_type(events, "alarm_cleared")) EXPECT_NE(event.name, cause());
}

TEST_F(SafetyMonitor, ARestartedBlenderAgentEndsTheExposureForGood) {
  set_presence({"blender", 2, false, true});
  expect_air_within(100ms, "blender-lost");
}

TEST_F(SafetyMonitor, ALostSupervisorStops) {
  set_presence({"supervisor", 1, true, true});
  expect_air_within(100ms, "supervisor-lost");
}

TEST_F(SafetyMonitor, ALostOptionalInstrumentIsAnAlarmAndTheRunGoesOn) {
  set_presence({"cart", 1, true, true});
  run(30s);
  EXPECT_TRUE(alarm("cart-lost"));
  EXPECT_EQ(co2(), 4);
}

TEST_F(SafetyMonitor, ANeededInstrumentHasTenSecondsToComeBack) {
  set_presence({"oximeter", 1, false, false});
  run(9s);
  EXPECT_TRUE(alarm("oximeter-lost"));
  EXPECT_EQ(co2(), 4);
  expect_air_within(1100ms, "oximeter-lost");
}

TEST_F(SafetyMonitor, ARecorderMayRestartButNotStayAway) {
  set_presence({"recorder", 2, false, true});
  run(25s);
  EXPECT_EQ(co2(), 4);
  set_presence({"recorder", 2, true, true});
  expect_air_within(20100ms, "recorder-lost");
}

TEST_F(SafetyMonitor, ADiskThatIsFillingWarnsAndAFullOneStops) {
  set_presence({"recorder", 1, false, true, Trouble{"the disk is filling"}});
  run(1s);
  EXPECT_TRUE(alarm("trouble/recorder"));
  EXPECT_EQ(co2(), 4);
  set_presence({"recorder", 1, false, true, Trouble{"the disk is full", true}});
  expect_air_within(100ms, "trouble/recorder");
}

TEST_F(SafetyMonitor, ASetpointThatDepartsFromTheProtocolStops) {
  scheduler_fault = [](Setpoint& setpoint) { setpoint.mix = co2_mix(5); };
  expect_air_within(100ms, "setpoint");
}

TEST_F(SafetyMonitor, AnExposureThatOverrunsStopsWhateverExtensionIsClaimed) {
  scheduler_fault = [stuck = conductor.setpoint()](Setpoint& setpoint) {
    const RunTime until = setpoint.until;
    setpoint = stuck;
    setpoint.until = until;
    setpoint.extension = 1h;
  };
  ASSERT_TRUE(ask({Command::pause, "ann"}).ok);
  run(85s);  // to the end of the longest extension
  EXPECT_EQ(co2(), 4);
  expect_air_within(2200ms, "setpoint");
}

TEST_F(SafetyMonitor, GoingBackAStepStopsEvenDuringAPause) {
  ASSERT_TRUE(ask({Command::pause, "ann"}).ok);
  scheduler_fault = [](Setpoint& setpoint) { setpoint.step = 0; };
  expect_air_within(100ms, "setpoint");
}

TEST(SafetyMonitorAtTheStart, AnExposureWithNoBaselineGetsNoPermit) {
  Study study;
  study.scheduler_fault = [](Setpoint& setpoint) { setpoint.baselines.clear(); };
  study.run_until_co2();
  EXPECT_EQ(study.co2(), 0);
  EXPECT_TRUE(mentions(study.monitor->ending().value().reason, "no baseline of tcpco2"));
}

using MaskOffAlarm = SafetyMonitor;

TEST_F(MaskOffAlarm, IsNotRaisedWhileTheLastMixWashesOut) {
  ask({Command::abort});
  shown["delivered_co2"] = 2;
  run(8s);
  EXPECT_FALSE(safety().air_confirmed);
  shown.clear();
  run(10s);
  EXPECT_TRUE(safety().air_confirmed);
  EXPECT_FALSE(safety().alarm(mask_off_alarm));
}

TEST_F(MaskOffAlarm, IsRaisedForAStuckValveAndStandsAboveAllOthers) {
  shown = {{"delivered_co2", 4}, {"tcpco2", 66}};
  run(11200ms);
  ASSERT_TRUE(alarm(mask_off_alarm));
  EXPECT_EQ(safety().alarms.at(0).text,
            "TAKE THE MASK OFF: air is not confirmed (4 % CO2 is still being delivered)");
}

TEST_F(MaskOffAlarm, IsRaisedAndStopsTheRunWhenAPauseBringsNoAir) {
  ask({Command::pause, "ann"});
  shown["delivered_flow"] = 0;
  run(4200ms);
  EXPECT_EQ(cause(), mask_off_alarm);
}

TEST_F(MaskOffAlarm, IsRaisedWhenTheBlenderCannotBeHeard) {
  silent = {"blender"};
  run(7200ms);
  EXPECT_TRUE(alarm(mask_off_alarm));
}

TEST_F(MaskOffAlarm, IsRaisedWhenTheSafeGasItselfLacksOxygen) {
  shown["delivered_o2"] = 10;
  run(6200ms);
  EXPECT_FALSE(safety().air_confirmed);
  EXPECT_TRUE(alarm(mask_off_alarm));
}

TEST_F(MaskOffAlarm, DoesNotWaitForCo2AboveTheCeilingToWashOut) {
  shown["delivered_co2"] = 12;
  run(6200ms);
  EXPECT_TRUE(alarm(mask_off_alarm));
}

using Journal = SafetyMonitor;

TEST_F(Journal, ReplayedThroughJsonItGivesTheSameDecisions) {
  shown["tcpco2"] = missing;
  set_presence({"cart", 1, false, false, Trouble{"sensor off"}});
  run(2s);
  shown["tcpco2"] = 60.1;
  ask({Command::acknowledge, "ann"});
  run(10s);

  Monitor replayed(experiment, false);
  for (const auto& inputs : journal) replayed.step(from_json<MonitorInputs>(to_json(inputs)));
  EXPECT_EQ(replayed.ending().value(), monitor->ending().value());
  EXPECT_EQ(to_json(replayed.status(now)), to_json(safety()));
}

TEST(MonitorInputs, SurviveJsonExactly) {
  const RunTime odd = at(7 * 24h + 123'456'789ns);
  const GasMix mix{Percent{0.1 + 0.2}, Percent{100.0 / 3}, LitresPerMinute{70}};
  const MonitorInputs sent{odd,
                           {{"tcpco2", odd - 1ns, std::nextafter(65.0, 0.0)}, {"spo2", odd, missing}},
                           Setpoint{odd + 1ns,
                                    mix,
                                    RunState::paused,
                                    7,
                                    3ns,
                                    {{"tcpco2", 40.1 / 3}},
                                    Ending{Outcome::aborted, "a", "b", "c", odd}},
                           GasReport{mix, false, true, odd, Percent{1e-300}, std::nullopt, "fault", "locked"},
                           {{"tcm", 3, false, true, Trouble{"\"off\"\n", true}}},
                           Request{Command::reset, "Zoë", "alarm", "two\nlines", 5ns, odd}};
  const std::string line = to_json(sent);
  EXPECT_FALSE(mentions(line, "\n"));

  const auto read = from_json<MonitorInputs>(line);
  EXPECT_EQ(to_json(read), line);
  EXPECT_EQ(read.now, odd);
  EXPECT_EQ(read.readings.at(0).time, odd - 1ns);
  EXPECT_EQ(read.readings.at(0).value, sent.readings[0].value);
  EXPECT_TRUE(std::isnan(read.readings.at(1).value));
  EXPECT_TRUE(read.setpoint == sent.setpoint && read.gas == sent.gas && read.presences == sent.presences);
  EXPECT_EQ(read.request.value().until, odd);
}

struct Alarms : testing::Test {
  void find(const std::vector<Finding>& findings) { board.update(now, findings, events); }
  Reply ask(Command command, const std::string& name = "") {
    return board.request(now, {command, "ann", name}, events);
  }
  SafetyStatus status() const {
    SafetyStatus result;
    board.fill(now, result);
    return result;
  }

  const Finding low{"trend", Priority::low};
  const Finding medium{"warning", Priority::medium};
  const Finding high{"limit", Priority::high};
  AlarmBoard board;
  RunTime now;
  std::vector<Event> events;
};

TEST_F(Alarms, TheMostUrgentComesFirstAndSetsTheSound) {
  find({low, high, medium});
  find({low, high, medium});
  ASSERT_EQ(status().alarms.size(), 3U);
  EXPECT_EQ(status().alarms[0].name, "limit");
  EXPECT_EQ(status().alarms[1].name, "warning");
  EXPECT_EQ(status().sound, Priority::high);
  EXPECT_EQ(events.size(), 3U);
}

TEST_F(Alarms, HighAndMediumOnesLatchAndLowOnesGo) {
  find({low, medium, high});
  find({});
  ASSERT_EQ(status().alarms.size(), 2U);
  EXPECT_FALSE(status().alarm("trend"));
  EXPECT_FALSE(status().alarms[0].active);
  EXPECT_EQ(status().sound, Priority::high);
}

TEST_F(Alarms, AnAcknowledgementNamesThePersonAndQuietsOnlyThatAlarm) {
  find({medium, high});
  EXPECT_FALSE(ask(Command::acknowledge, "other").ok);
  EXPECT_TRUE(ask(Command::acknowledge, "limit").ok);
  EXPECT_EQ(status().alarms.at(0).acknowledged_by, "ann");
  EXPECT_EQ(of_type(events, "alarm_acknowledged").at(0).who, "ann");
  EXPECT_EQ(status().sound, Priority::medium);
}

TEST_F(Alarms, OneThatReturnsOrWorsensMustBeAcknowledgedAfresh) {
  find({medium});
  ask(Command::acknowledge);
  find({});
  EXPECT_FALSE(status().sound);
  find({medium});
  EXPECT_EQ(status().sound, Priority::medium);
  ask(Command::acknowledge);
  find({{medium.name, Priority::high}});
  EXPECT_EQ(status().sound, Priority::high);
}

TEST_F(Alarms, TheSoundPausesForTwoMinutesAndNoLonger) {
  find({high});
  ask(Command::silence);
  now += 119s;
  find({high});
  EXPECT_FALSE(status().sound);
  EXPECT_EQ(status().sound_paused_for, 1s);
  now += 1s;
  EXPECT_EQ(status().sound, Priority::high);
}

TEST_F(Alarms, AnAcknowledgedMaskOffAlarmSoundsAgainAfterTwoMinutes) {
  const Finding top{std::string(mask_off_alarm), Priority::high};
  find({top, high});
  for (int round = 0; round < 2; ++round) {
    now += 10min;
    ask(Command::acknowledge);
    now += 119s;
    find({top, high});
    EXPECT_FALSE(status().sound);
    now += 1s;
    find({top, high});
    EXPECT_EQ(status().sound, Priority::high);
    EXPECT_EQ(status().alarm("limit")->acknowledged_by, "ann");
  }
  EXPECT_EQ(of_type(events, "alarm_raised").size(), 4U);
}

TEST_F(Alarms, ANewAlarmEndsTheSoundPause) {
  find({high});
  ask(Command::silence);
  find({high, medium});
  EXPECT_EQ(status().sound, Priority::high);
}

TEST_F(Alarms, OneCanBeResetOnlyOnceItsConditionHasCleared) {
  find({medium, high});
  EXPECT_FALSE(ask(Command::reset, "limit").ok);
  find({high});
  EXPECT_EQ(ask(Command::reset).text, "reset: warning");
  ASSERT_EQ(status().alarms.size(), 1U);
  EXPECT_EQ(status().alarms[0].name, "limit");
}

}  // namespace
}  // namespace capnolab
