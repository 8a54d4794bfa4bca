#include "sim/faults.hpp"

#include "tests/sim/running_lab.hpp"

namespace capnolab::sim {
namespace {

TEST(FaultSpec, SaysWhatWhenAndForHowLong) {
  const Fault timed = parse_fault("tcm:silence@2min+500 ms", {});
  EXPECT_EQ(timed.instrument, Instrument::tcm);
  EXPECT_EQ(timed.start, 120s);
  EXPECT_EQ(timed.duration, 0.5s);
  EXPECT_FALSE(timed.after_co2);

  const Fault anchored = parse_fault(" Blender:Stuck-Valve@5s-after-CO2\r", {});
  EXPECT_EQ(anchored.kind, FaultKind::stuck_valve);
  EXPECT_EQ(anchored.start, 5s);
  EXPECT_TRUE(anchored.after_co2);
  EXPECT_FALSE(anchored.duration);
}

TEST(FaultSpec, MistakesAreNamed) {
  const auto refused = [](std::string_view spec, std::string_view part, const LabOptions& lab = {}) {
    return fails_with([&] { parse_fault(spec, lab); }, part);
  };
  EXPECT_TRUE(refused("silence", "INSTRUMENT:KIND"));
  EXPECT_TRUE(refused("tcn:silence", "did you mean 'tcm'"));
  EXPECT_TRUE(refused("tcm:stuck-valve", "it can have silence, frozen"));
  EXPECT_TRUE(refused("blender:recovery-switch", "cannot have", {.blender = "alicat"}));
  EXPECT_TRUE(refused("tcm:silence@30", "no unit"));
  EXPECT_TRUE(refused("tcm:silence@-3s", "negative"));
  EXPECT_TRUE(refused("tcm:silence+0s", "zero"));
  EXPECT_TRUE(refused("tcm:silence@co2+5s", "5s-after-co2"));
}

TEST(FaultSchedule, CountsFromTheFirstCo2AndLetsFaultsOverlap) {
  FaultSchedule schedule;
  schedule.add(parse_fault("tcm:frozen@5s-after-co2+10s", {}));
  schedule.add(parse_fault("tcm:frozen@110s+20s", {}));
  const auto frozen_at = [&](Seconds now, bool co2) {
    schedule.step(now, co2);
    return schedule.active(Instrument::tcm).has(FaultKind::frozen);
  };
  EXPECT_FALSE(frozen_at(99s, false));
  EXPECT_FALSE(frozen_at(100s, true));
  EXPECT_TRUE(frozen_at(105s, false));
  EXPECT_TRUE(frozen_at(110s, true));
  EXPECT_TRUE(frozen_at(115s, true));
  EXPECT_EQ(schedule.active_count(), 1);
  EXPECT_FALSE(frozen_at(130s, true));
}

TEST(Faults, AreLoggedAndABadInjectionHarmsNothing) {
  const RunningLab lab({.faults = {"cart:silence@1s+2s"}});
  lab.pass(4s);
  lab.inject("cart:nonsense");
  lab.inject("cart:frozen");
  lab.await_truth("active_faults", 1);
  const std::string log = read_text_file(lab.file("faults.csv"));
  for (const char* row : {",1.000,start,cart,silence\n", ",3.000,end,cart,silence\n", ",rejected,,\n"}) {
    EXPECT_NE(log.find(row), std::string::npos) << log;
  }
}

TEST(Faults, SpoilAMonitorsLinesForAsLongAsTheyLast) {
  Replay counter{"tcpco2", {1}, {}};
  for (int i = 0; i < 9000; ++i) counter.samples.push_back(50 + 0.1 * i);
  const RunningLab lab({.replays = {counter}});
  Client tcm = lab.connect("tcm");
  const auto pco2 = [&] { return number_after(tcm.line(), "PCO2="); };
  double before = pco2();
  const auto await_step = [&](double least, double most) {
    await([&] {
      const double now = pco2();
      const double step = now - std::exchange(before, now);
      return step >= least && step <= most;
    });
  };
  const auto during = [&](const std::string& spec, const std::function<void()>& check) {
    SCOPED_TRACE(spec);
    lab.inject(spec + "+10s");
    EXPECT_NO_THROW(check());
    lab.pass(11s);
    lab.await_truth("active_faults", 0);
  };
  during("tcm:silence", [&] { await_step(1.05, 1.25); });
  during("tcm:frozen", [&] { await_step(0, 0); });
  during("tcm:wrong-unit", [&] { await([&] { return pco2() < 20; }); });
  during("tcm:sensor-off", [&] { tcm.line_with("STATE=SENSOR_OFF"); });
  during("tcm:garbage", [&] { await([&] { return !tcm.line().starts_with("PCO2="); }); });
  tcm.line_with("STATE=MEASURING");
  during("tcm:partial", [&] { await([&] { return !tcm.line().ends_with("MEASURING"); }); });
}

TEST(Faults, AClockJumpMovesThePrintedTime) {
  const RunningLab lab;
  Client oximeter = lab.connect("oximeter");
  const auto second_of_day = [&] {
    const std::string line = oximeter.line();
    return 3600 * std::stoi(line.substr(9)) + 60 * std::stoi(line.substr(12)) + std::stoi(line.substr(15));
  };
  int before = second_of_day();
  lab.inject("oximeter:clock-jump");
  int step = 0;
  await([&] {
    const int now = second_of_day();
    return (step = (now - std::exchange(before, now) + 86400) % 86400) != 1;
  });
  EXPECT_EQ(step, 3601);
}

TEST(Faults, AnUnpluggedPortHangsUpAndReturnsUnderAnotherName) {
  const RunningLab lab;
  const Path link = lab.file("ports/oximeter");
  const Path first_name = std::filesystem::read_symlink(link);
  const Client before = lab.connect("oximeter");
  lab.inject("oximeter:unplug+30s");
  EXPECT_FALSE(std::filesystem::is_symlink(link));
  pollfd state{before.descriptor(), 0, 0};
  poll(&state, 1, 5000);
  EXPECT_NE(state.revents & POLLHUP, 0);
  await([&] { return std::filesystem::exists(link); });
  EXPECT_NE(std::filesystem::read_symlink(link), first_name);
  EXPECT_NO_THROW(lab.connect("oximeter").line_with("EXC=000800"));
}

TEST(Faults, ReachTheWaveformInstruments) {
  const RunningLab lab(
      {.faults = {"analyzer:frozen", "flowmeter:sensor-off", "microphone:unplug+3s", "microphone:frozen"}});
  Client daq = lab.connect("analyzer");
  start_daq(daq, "60000", "20");
  const auto counts = daq.int16s(400);
  EXPECT_EQ(counts, std::vector<int>(400, counts[0]));
  Client meter = lab.connect("flowmeter");
  meter.ask("VA0800");
  EXPECT_EQ(meter.line(), "0.000");
  EXPECT_EQ(lab.connect("microphone", O_RDONLY).int16s(48000), std::vector<int>(48000, 0));
}

TEST(Faults, AStuckValveKeepsCo2OnUntilTheRecoverySwitch) {
  const RunningLab lab({.faults = {"blender:stuck-valve@0s-after-co2"}});
  Client blender = lab.connect("blender");
  blender.ask("MIX 5 70");
  lab.await_truth("active_faults", 1);
  EXPECT_EQ(blender.ask("MIX 0 70"), "OK");
  lab.pass(5s);
  EXPECT_EQ(lab.truth("commanded_co2_pct"), 0);
  EXPECT_EQ(lab.truth("co2_flow_l_min"), 3.5);
  lab.inject("blender:recovery-switch");
  lab.await_truth("delivered_co2_pct", 0);
  EXPECT_TRUE(blender.ask("STATUS?").ends_with("RECOVERY=1"));
  EXPECT_EQ(lab.truth("delivered_flow_l_min"), 70);
}

TEST(Faults, EmptyAirLeavesPureCo2) {
  const RunningLab lab({.faults = {"blender:empty-air"}});
  Client blender = lab.connect("blender");
  blender.ask("MIX 5 70");
  lab.await_truth("delivered_flow_l_min", 3.5);
  EXPECT_EQ(lab.truth("delivered_co2_pct"), 100);
  EXPECT_TRUE(blender.ask("STATUS?").starts_with("STATUS NOAIR"));
}

TEST(Faults, ControllersIgnoreSetpointsAndRunOutOfCo2) {
  const RunningLab lab({.blender = "alicat"});
  Client bank = lab.connect("blender");
  bank.ask("AS 68", "\r");
  bank.ask("BS 2", "\r");
  lab.inject("blender:ignore-setpoint");
  EXPECT_TRUE(bank.ask("BS 0", "\r").ends_with("+02.000    CO2"));
  lab.pass(5s);
  EXPECT_EQ(lab.truth("commanded_co2_pct"), 0);
  EXPECT_EQ(lab.truth("co2_flow_l_min"), 2);
  lab.inject("blender:empty-co2");
  lab.await_truth("co2_flow_l_min", 0);
}

}  // namespace
}  // namespace capnolab::sim
