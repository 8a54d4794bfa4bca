#include <fmt/core.h>

#include <random>

#include "drivers/alicat/frame.hpp"
#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

using namespace std::string_literals;
using alicat::Model;

const std::string two_gases = R"yaml(driver: alicat
port: p
air: {id: A, full_scale: 100 L/min, unit: L/min}
co2: {id: B, full_scale: 10 L/min, unit: L/min}
)yaml";
const std::string three_gases = two_gases + "o2: {id: C, full_scale: 100 L/min, unit: L/min}\n";

/// A flow controller with a lag, and the ways in which one goes wrong.
struct Valve {
  std::string gas;
  std::string full_scale = "+100.00 7 SLPM";
  double setpoint = 0;
  double flow = 0;
  double supply = 1000;
  double leak = 0;
  std::string status;
  bool held_shut = false;
  bool silent = false;
  bool ignores_setpoints = false;
  bool answers_setpoints = true;
  bool basis2 = false;

  void step() { flow += 0.1 * ((held_shut ? 0 : std::clamp(setpoint, leak, supply)) - flow); }

  std::string answer(char id, const std::string& command) {
    if (command == "VE") return id + "   10v20.0-R24 Jan  9 2025,15:04:07\r"s;
    if (command == "FPF 5") return id + " "s + full_scale + "\r";
    if (command.starts_with("WD") || command.starts_with("LSS")) return basis2 ? id + " 1\r"s : "?\r";
    if (command == (basis2 ? "HPUR 0" : "HC") || command == "C") held_shut = command != "C";
    if (command.starts_with("S")) {
      if (!ignores_setpoints) setpoint = std::stod(command.substr(1));
      if (!answers_setpoints) return "";
    }
    const std::string numbers =
        basis2 ? fmt::format("+24.57 {:+07.2f} +0000012.5 {:+07.2f} +41.20", flow, setpoint)
               : fmt::format("+014.62 +021.89 {:+07.2f} {:+07.2f} {:+07.2f}", flow * 1.1, flow, setpoint);
    return fmt::format("{} {} {:>6}{}{}\r", id, numbers, gas, status, held_shut ? " HLD" : "");
  }
};

/// The driver with its controllers, which answer 20 ms after they are asked.
class GasBench : public Bench {
 public:
  using Bench::Bench;

  void run(Duration span) {
    for (const RunTime end = now + span; now < end;) {
      std::string replies;
      for (const auto& command : take_sent()) {
        if (command.size() > 1) orders.push_back(command);
        Valve& valve = command[0] == 'A' ? air : command[0] == 'B' ? co2 : o2;
        if (!valve.silent) replies += valve.answer(command[0], command.substr(1));
      }
      for (Valve* valve : {&air, &co2, &o2}) valve->step();
      wait(20ms);
      if (!replies.empty()) feed(damage ? damage(replies) : replies);
      const double total = air.flow + co2.flow + o2.flow;
      most_co2 = std::max(most_co2, total > 0 ? 100 * co2.flow / total : 0);
      least_flow = std::min(least_flow, total);
    }
  }

  /// Runs for long enough to settle, then forgets how it got there.
  void settle_on(const GasMix& mix) {
    command(mix);
    run(4s);
    ASSERT_TRUE(last().command_read_back);
    ASSERT_EQ(faults(), 0);
    orders.clear();
    most_co2 = 0;
    least_flow = 1000;
  }

  const GasReading& last() const { return gas_readings.at(gas_readings.size() - 1); }
  std::ptrdiff_t faults() const {
    return std::count_if(gas_readings.begin(), gas_readings.end(),
                         [](const GasReading& reading) { return !reading.fault.empty(); });
  }
  bool ordered(const std::string& order) const { return std::count(orders.begin(), orders.end(), order) > 0; }

  Valve air{"Air"};
  Valve co2{"CO2", "+10.000 7 SLPM"};
  Valve o2{"O2"};
  std::function<std::string(std::string)> damage;
  Lines orders;  ///< all but the polls
  double most_co2 = 0;
  double least_flow = 1000;
};

TEST(AlicatFrames, TheCapturedOnesAreRead) {
  const auto read = [](std::string_view line) { return alicat::parse_frame(line, Model::mc).value(); };
  const auto recent = read("A +014.62 +021.89 +000.00 +000.00 +078.95     N2");
  EXPECT_EQ(std::tuple(recent.mass_flow, recent.setpoint, recent.gas), std::tuple(0, 78.95, "N2"));
  const auto old = read("A +014.52 +021.50 +0000.1 +0000.2 0116.3      N2");
  EXPECT_EQ(std::tuple(old.mass_flow, old.setpoint, old.gas), std::tuple(0.2, 116.3, "N2"));
  const auto meter = read("A +14.633 +022.97 -00.034 -00.034    Air");
  EXPECT_EQ(std::tuple(meter.mass_flow, meter.setpoint), std::tuple(-0.034, std::nullopt));
  const auto with_total = read("\0A +014.62 +021.89 +001.10 +001.00 +002.00 +0012345.6 CO2 LCK HLD"s);
  EXPECT_EQ(std::tuple(with_total.setpoint, with_total.held, with_total.alarm), std::tuple(2, true, ""));
  EXPECT_EQ(alicat::parse_full_scale("A +500.00 12 SCCM").value().base(), 0.5);

  for (const auto* other : {"?", "A   10v20.0-R24 Jan  9 2025,15:04:07", "A +078.95 +078.88 12 SCCM",
                            "A +014.62 +021.89 +000.00 +0#0.00 +078.95 N2", "A +1 +2 +3 +4 +5 N2 XYZ"}) {
    EXPECT_FALSE(alicat::parse_frame(other, Model::mc)) << other;
  }
}

TEST(AlicatFrames, AreReadAtEverySplit) {
  const std::string rig = replaced(two_gases, "100 L/min,", "200 L/min, gas: N2,");
  for (const auto& [frame, setpoint, flow] :
       {std::tuple("A +014.62 +021.89 +000.00 +000.00 +078.95     N2\r"s, 78.95, 0.0),
        std::tuple("A +014.52 +021.50 +0000.1 +0000.2 0116.3      N2\r\0"s, 116.3, 0.2)}) {
    for (const auto& reads : every_split(frame)) {
      Bench bench(rig, {.safe_mix = co2_mix(0, setpoint)});
      while (!bench.sent.empty()) {
        for (const auto& command : bench.take_sent()) {
          if (command[0] == 'B') bench.feed("B +014.62 +021.89 +00.000 +00.000 +00.000    CO2\r");
          for (const auto& bytes : command[0] == 'A' ? reads : Lines{}) bench.feed(bytes);
        }
      }
      ASSERT_TRUE(bench.gas_readings.at(0).command_read_back);
      ASSERT_EQ(bench.gas_readings.at(0).flow, LitresPerMinute{flow});
      ASSERT_EQ(bench.skipped, Lines{});
    }
  }
}

TEST(Alicat, BeginsAndEndsByShuttingCO2AndOpeningAir) {
  GasBench bench(two_gases);
  EXPECT_EQ(bench.sent, "BS0.000\rAS70.000\r");
  bench.settle_on(co2_mix(2.5));
  EXPECT_TRUE(mentions(bench.last_identity, "the CO2 controller (B): 10v20.0-R24"));
  bench.take_sent();
  bench.stop();
  EXPECT_EQ(bench.sent, "BS0.000\rAS70.000\r");
}

TEST(Alicat, CO2OpensOnlyOnceAirIsSeenFlowing) {
  GasBench bench(two_gases);
  bench.air.supply = 0;
  bench.command(co2_mix(2.5));
  bench.run(3s);
  EXPECT_EQ(bench.co2.setpoint, 0);
  EXPECT_FALSE(bench.last().command_read_back);
  EXPECT_EQ(bench.last().co2, std::nullopt);
  bench.air.supply = 1000;
  bench.run(3s);
  EXPECT_TRUE(bench.last().command_read_back);
  EXPECT_NEAR(bench.last().co2.value().value, 2.5, 0.01);
  EXPECT_NEAR(bench.last().o2.value().value, 20.43, 0.01);
  EXPECT_NEAR(bench.last().flow.value().value, 70, 0.01);
  EXPECT_EQ(bench.faults(), 0);
}

TEST(Alicat, AirThatNeverComesIsAFault) {
  GasBench bench(two_gases);
  bench.air.supply = 20;
  bench.command(co2_mix(2.5));
  bench.run(7s);
  EXPECT_TRUE(mentions(bench.last().fault, "the air controller (A) gives 20 L/min"));
  EXPECT_EQ(bench.most_co2, 0);
}

TEST(Alicat, PollsOnceASecondWhenSettled) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(2.5));
  bench.gas_readings.clear();
  bench.run(10s);
  EXPECT_EQ(bench.gas_readings.size(), 10);
  EXPECT_EQ(bench.orders, Lines{});
}

TEST(Alicat, NoChangeOfMixOvershootsOrFaults) {
  GasBench bench(three_gases);
  std::mt19937 random(3);
  GasMix before = plain_air;
  bench.settle_on(before);
  for (int change = 0; change < 150; ++change) {
    GasMix mix = co2_mix(std::array{0.0, 1.0, 2.5, 5.5, 8.0}.at(random() % 5),
                         std::array{20.0, 70.0, 100.0}.at(random() % 3));
    if (random() % 3 == 0) mix.o2 = Percent{random() % 2 == 0 ? 50 : 100 - mix.co2.value};
    bench.most_co2 = 0;
    bench.least_flow = 1000;
    bench.gas_readings.clear();
    bench.command(mix);
    bench.run(4s + 20ms * (random() % 50));

    const double limit = std::max(before.co2.value, mix.co2.value) * 1.1 + 0.01;
    ASSERT_LE(bench.most_co2, limit) << change;
    for (const auto& reading : bench.gas_readings) ASSERT_LE(reading.co2.value().value, limit) << change;
    ASSERT_GE(bench.least_flow, 0.85 * std::min(before.flow.value, mix.flow.value)) << change;
    ASSERT_EQ(bench.faults(), 0) << bench.last_condition;
    ASSERT_TRUE(bench.last().command_read_back);
    ASSERT_NEAR(bench.last().co2.value().value, mix.co2.value, 0.03);
    ASSERT_NEAR(bench.last().o2.value().value, mix.o2 ? mix.o2->value : 20.95 * (1 - mix.co2.value / 100),
                0.05);
    before = mix;
  }
}

TEST(Alicat, ARampOfCommandsDoesNotStarveThePolls) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(1));
  for (int step = 1; step <= 100; ++step) {
    bench.command(co2_mix(1 + 0.02 * step));
    bench.run(40ms);
  }
  EXPECT_GT(bench.last().co2.value().value, 2.7);
  EXPECT_EQ(bench.faults(), 0);
}

TEST(Alicat, AirDoesNotWaitBehindAnUnansweredPollNorIsReadBackByIt) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(2.5));
  if (bench.sent.empty()) bench.wait_for_driver();
  ASSERT_EQ(bench.take_sent(), Lines{"A"});
  bench.gas_readings.clear();
  bench.command(plain_air);
  EXPECT_EQ(bench.sent, "BS0.000\rAS70.000\r");
  bench.feed(bench.air.answer('A', ""));
  EXPECT_TRUE(bench.gas_readings.empty());
  bench.run(100ms);
  EXPECT_TRUE(bench.last().command_read_back);
}

TEST(Alicat, LossOfAirShutsCO2AtOnceAndForGood) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(5.5));
  if (bench.sent.empty()) bench.wait_for_driver();
  ASSERT_EQ(bench.take_sent(), Lines{"A"});
  bench.air.flow = 30;
  bench.feed(bench.air.answer('A', ""));
  EXPECT_EQ(bench.sent, "BS0.000\r");
  EXPECT_TRUE(mentions(bench.last().fault, "the air controller (A) gives 30 L/min when set to 66.15 L/min"));

  bench.run(10s);
  EXPECT_NEAR(bench.air.flow, 70, 0.01);
  EXPECT_EQ(bench.co2.setpoint, 0);
  EXPECT_NE(bench.last().fault, "");
  EXPECT_FALSE(bench.last().command_read_back);
  bench.command(plain_air);
  bench.run(1s);
  EXPECT_EQ(bench.last().fault, "");
}

TEST(Alicat, ASilentAirControllerShutsCO2) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(5.5));
  bench.air.silent = true;
  bench.run(2100ms);
  EXPECT_EQ(bench.co2.setpoint, 0);
  EXPECT_EQ(bench.last().fault, "the air controller (A) does not answer");
  EXPECT_EQ(bench.last().flow, std::nullopt);
}

TEST(Alicat, ASilentCO2ControllerIsToldToShutAgainAndAgain) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(5.5));
  bench.co2.silent = true;
  bench.run(10s);
  EXPECT_EQ(bench.last().fault, "the CO2 controller (B) does not answer");
  EXPECT_GE(std::count(bench.orders.begin(), bench.orders.end(), "BS0.000"), 5);
  EXPECT_EQ(bench.air.setpoint, 70);
}

TEST(Alicat, HalfASecondOnTheWallIsNotSilenceInAFastSimulation) {
  GasBench bench(two_gases, {.pace = {30}});
  bench.settle_on(co2_mix(5.5));
  bench.wait(25s);
  bench.run(20s);
  EXPECT_EQ(bench.faults(), 0);
  EXPECT_TRUE(bench.last().command_read_back);
}

TEST(Alicat, AFrameThatLosesAByteIsSkippedAndAskedForAgain) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(2.5));
  bench.gas_readings.clear();
  std::size_t replies = 0;
  bench.damage = [&](std::string reply) {
    return ++replies % 5 == 0 ? reply.erase(replies / 5 % reply.size(), 1) : reply;
  };
  bench.run(300s);
  EXPECT_EQ(bench.faults(), 0) << bench.last_condition;
  EXPECT_GT(bench.skipped.size(), 50);
  for (const auto& reading : bench.gas_readings) ASSERT_NEAR(reading.co2.value().value, 2.5, 0.01);
}

TEST(Alicat, CO2ThatIgnoresItsSetpointIsHeldShut) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(5.5));
  bench.co2.ignores_setpoints = true;
  bench.command(plain_air);
  bench.run(1s);
  EXPECT_TRUE(bench.co2.held_shut);
  EXPECT_TRUE(mentions(bench.last().fault, "the CO2 controller (B) ignores its setpoint"));
  EXPECT_FALSE(bench.last().command_read_back);
}

TEST(Alicat, CO2ThatFlowsBeyondItsSetpointIsHeldShut) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(1));
  bench.co2.leak = 5;
  bench.run(5s);
  EXPECT_TRUE(bench.co2.held_shut);
  EXPECT_TRUE(mentions(bench.last().fault, "check its valve"));
}

TEST(Alicat, AnEmptyCO2CylinderIsAFault) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(4));
  bench.co2.supply = 0;
  bench.run(5s);
  EXPECT_TRUE(mentions(bench.last().fault, "the CO2 controller (B) gives"));
  EXPECT_FALSE(bench.co2.held_shut);
}

TEST(Alicat, ASetpointChangedAtThePanelIsNoticedAndPutBack) {
  GasBench bench(two_gases);
  bench.settle_on(co2_mix(2.5));
  bench.gas_readings.clear();
  bench.co2.setpoint = 3;
  bench.run(2s);
  EXPECT_FALSE(bench.gas_readings.front().command_read_back);
  EXPECT_TRUE(bench.last().command_read_back);
  EXPECT_EQ(bench.orders, Lines{"BS1.750"});
}

TEST(Alicat, WorksWithOldUnitsThatDoNotAnswerASetpoint) {
  GasBench bench(two_gases);
  bench.air.answers_setpoints = bench.co2.answers_setpoints = false;
  bench.settle_on(co2_mix(2.5));
  EXPECT_EQ(bench.co2.setpoint, 1.75);
}

TEST(Alicat, CO2StaysShutWhileAControllerIsNotAsTheRigSays) {
  const std::vector<std::pair<std::function<void(GasBench&)>, std::string>> mistakes{
      {[](GasBench& bench) { bench.co2.gas = "N2"; }, "(B) is set to the gas N2, not CO2"},
      {[](GasBench& bench) { bench.co2.full_scale = "+500.00 12 SCCM"; },
       "(B) has a full scale of 500 mL/min"},
      {[](GasBench& bench) { bench.co2.held_shut = true; }, "(B) has its valve held"},
      {[](GasBench& bench) { bench.air.status = " MOV"; }, "(A) reports MOV"},
      {[](GasBench& bench) { bench.air.ignores_setpoints = true; }, "(A) ignores its setpoint"},
  };
  for (const auto& [make, message] : mistakes) {
    GasBench bench(two_gases);
    make(bench);
    bench.command(co2_mix(2.5));
    bench.run(5s);
    EXPECT_TRUE(mentions(bench.last().fault, message));
    EXPECT_FALSE(bench.ordered("BS1.750")) << message;
  }
}

TEST(Alicat, SwappedLettersDoNotLeaveCO2Flowing) {
  GasBench bench(two_gases);
  std::swap(bench.air.gas, bench.co2.gas);
  bench.run(300ms);
  EXPECT_EQ(bench.air.setpoint, 0);
  EXPECT_TRUE(mentions(bench.last().fault, "(A) is set to the gas CO2"));
}

TEST(Alicat, AHoldOnAirIsCancelled) {
  GasBench bench(two_gases);
  bench.air.held_shut = true;
  bench.air.status = " LCK";
  bench.settle_on(plain_air);
  EXPECT_NEAR(bench.air.flow, 70, 0.01);
}

TEST(Alicat, OnlyCO2GetsAWatchdogAndBeforeItOpens) {
  const std::string basis =
      replaced(replaced(two_gases, "B,", "B, model: basis2,"), "A,", "A, model: basis2,");
  EXPECT_FALSE(instrument_from(two_gases).blender.value().has_watchdog);
  for (const auto& [speed, order] : {std::pair(1.0, "BWD 3000"), std::pair(30.0, "BWD 60000")}) {
    GasBench bench(basis, {.pace = {speed}});
    bench.air.basis2 = bench.co2.basis2 = true;
    bench.command(co2_mix(2.5));
    bench.run(3s);
    EXPECT_TRUE(bench.instrument.blender.value().has_watchdog);
    EXPECT_EQ(bench.orders, (Lines{"BS 0.000", "AS 70.000", "AS 68.250", "ALSS u", "AWD 0", "AVE", "BLSS u",
                                   order, "BVE", "BS 1.750"}));
    EXPECT_NEAR(bench.last().co2.value().value, 2.5, 0.01);
  }
}

TEST(Alicat, AirTakesOverWhenTheSafeO2Fails) {
  GasBench bench(three_gases, {.safe_mix = pure_o2});
  EXPECT_EQ(bench.sent, "BS0.000\rCS70.000\r");
  bench.settle_on(pure_o2);
  EXPECT_EQ(bench.air.setpoint, 0);
  bench.o2.supply = 0;
  bench.run(2s);
  EXPECT_EQ(bench.air.setpoint, 70);
  EXPECT_TRUE(mentions(bench.last().fault, "the O2 controller (C) gives"));
}

TEST(Alicat, StoppingNeverShutsAirOnO2ThatHasNotBeenSeen) {
  GasBench bench(three_gases, {.safe_mix = pure_o2});
  bench.settle_on(co2_mix(2.5));
  bench.take_sent();
  bench.stop();
  EXPECT_EQ(bench.take_sent(), (Lines{"BS0.000", "AS70.000", "CS70.000"}));
}

TEST(Alicat, UsesEachControllersUnitAndTheCylindersContent) {
  GasBench bench(replaced(two_gases, "10 L/min, unit: L/min",
                          "20 L/min, unit: sccm, cylinder: 20 %, cylinder_o2: 21 %"));
  bench.co2.full_scale = "+20000 12 SCCM";
  bench.co2.supply = 20000;
  bench.settle_on(co2_mix(2));
  EXPECT_EQ(bench.co2.setpoint, 7000);
  EXPECT_EQ(bench.air.setpoint, 63);
  EXPECT_NEAR(bench.last().co2.value().value, 2, 0.01);
  EXPECT_NEAR(bench.last().o2.value().value, 20.955, 0.001);
}

TEST(Alicat, ObjectsToWhatItCannotMake) {
  const auto objection = instrument_from(two_gases).blender.value().objection;
  EXPECT_EQ(objection(co2_mix(5.5)), "");
  EXPECT_EQ(objection(co2_mix(20)),
            "the CO2 controller (B) would have to give 14 L/min, above its full scale of 10 L/min");
  EXPECT_TRUE(mentions(objection(co2_mix(0.05)), "cannot control less than 0.05 L/min"));
  EXPECT_TRUE(mentions(objection(co2_mix(0, 0)), "the flow must be above zero"));
  EXPECT_TRUE(mentions(objection(pure_o2), "no O2 supply"));
}

TEST(Alicat, MistakesNameTheFileLineAndFix) {
  const auto refused = [](std::string_view from, std::string_view to, std::string_view message) {
    return fails_with([&] { instrument_from(replaced(two_gases, from, to)); }, message);
  };
  EXPECT_TRUE(refused("id: B", "id: a", "rig.yaml:4: id: the air controller (A) has this letter too"));
  EXPECT_TRUE(refused("id: B", "id: 2", "rig.yaml:4: id: must be one letter"));
  EXPECT_TRUE(refused("unit: L/min", "unit: V", "rig.yaml:3: unit: must be a flow"));
  EXPECT_TRUE(refused("100 L/min", "50 L/min", "rig.yaml:1: this blender cannot give the rig's safe gas"));
}

}  // namespace
}  // namespace capnolab
