#include "core/installation.hpp"
#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

const std::string bgod = "{driver: line-blender, profile: bgod3000, port: p}";
const std::string on_air =
    "STATUS OK SETCO2=0.00 SETO2=--- SETFLOW=70.0 CO2=0.04 O2=20.95 FLOW=69.9 RECOVERY=0\r\n";
const std::string on_co2 =
    "STATUS OK SETCO2=2.50 SETO2=--- SETFLOW=70.0 CO2=2.48 O2=20.43 FLOW=69.8 RECOVERY=0\r\n";

void answer(Bench& bench, const std::string& command, const std::string& reply) {
  ASSERT_EQ(bench.take_sent(), Lines{command});
  bench.feed(reply);
}

void start_on_air(Bench& bench) {
  answer(bench, "MIX 0.00 70.0", "OK\r\n");
  answer(bench, "STATUS?", on_air);
}

void start_on_co2(Bench& bench) {
  start_on_air(bench);
  bench.command(co2_mix(2.5));
  answer(bench, "MIX 2.50 70.0", "OK\r\n");
  answer(bench, "STATUS?", on_co2);
}

TEST(LineBlender, BeginsAndEndsWithTheSafeMix) {
  Bench bench(bgod);
  start_on_co2(bench);
  bench.stop();
  EXPECT_EQ(bench.take_sent(), Lines{"MIX 0.00 70.0"});
  EXPECT_EQ(Bench(bgod, {.safe_mix = pure_o2}).take_sent(), Lines{"MIXO2 0.00 100.00 70.0"});
}

TEST(LineBlender, ReadsItsStatusAtEverySplit) {
  for (const auto& reads : every_split(on_co2)) {
    Bench bench(bgod);
    start_on_air(bench);
    bench.command(co2_mix(2.5));
    bench.feed("OK\r\n");
    for (const auto& bytes : reads) bench.feed(bytes);
    const GasReading& reading = bench.gas_readings.at(1);
    ASSERT_TRUE(reading.command_read_back);
    ASSERT_EQ(reading.co2, Percent{2.48});
    ASSERT_EQ(reading.o2, Percent{20.43});
    ASSERT_EQ(reading.flow, LitresPerMinute{69.8});
    ASSERT_EQ(reading.recovery_switch, false);
    ASSERT_EQ(reading.fault, "");
  }
}

TEST(LineBlender, PollsOnceASecond) {
  Bench bench(bgod);
  start_on_air(bench);
  for (int second = 1; second <= 5; ++second) {
    bench.wait_for_driver();
    EXPECT_EQ(bench.now, RunTime(1s * second));
    bench.wait(90ms);
    answer(bench, "STATUS?", on_air);
  }
}

TEST(LineBlender, AirDoesNotWaitBehindAnUnansweredPoll) {
  Bench bench(bgod);
  start_on_co2(bench);
  bench.wait(1100ms);
  bench.command(plain_air);
  EXPECT_EQ(bench.take_sent(), (Lines{"STATUS?", "MIX 0.00 70.0"}));
  bench.feed("OK\r\n");
  answer(bench, "STATUS?", on_air);
  EXPECT_TRUE(bench.gas_readings.back().command_read_back);
}

TEST(LineBlender, AStatusAskedForBeforeTheCommandDoesNotReadItBack) {
  Bench bench(bgod);
  start_on_air(bench);
  bench.wait(1s);
  bench.command(plain_air);
  bench.take_sent();
  bench.feed(on_air);
  EXPECT_FALSE(bench.gas_readings.back().command_read_back);
  bench.feed("OK\r\n");
  answer(bench, "STATUS?", on_air);
  EXPECT_TRUE(bench.gas_readings.back().command_read_back);
}

TEST(LineBlender, CO2ThatWasWaitingIsNeverSentOnceAirIsCommanded) {
  Bench bench(bgod);
  start_on_air(bench);
  bench.wait(1s);
  bench.command(co2_mix(2.5));
  bench.command(plain_air);
  bench.wait(10s);
  const Lines sent = bench.take_sent();
  EXPECT_EQ(std::count(sent.begin(), sent.end(), "MIX 2.50 70.0"), 0);
  EXPECT_GE(std::count(sent.begin(), sent.end(), "MIX 0.00 70.0"), 5);
  EXPECT_EQ(bench.last_condition, "the blender does not answer");
}

TEST(LineBlender, ACommandIsRepeatedUntilReadBackAndRefusingItIsAFault) {
  Bench bench(bgod);
  start_on_air(bench);
  bench.command(co2_mix(2.5));
  for (int attempt = 0; attempt < 3; ++attempt) {
    EXPECT_EQ(bench.gas_readings.back().fault, "");
    answer(bench, "MIX 2.50 70.0", "ERR 2\r\n");
    answer(bench, "STATUS?", on_air);
    EXPECT_FALSE(bench.gas_readings.back().command_read_back);
    bench.wait_for_driver();
  }
  EXPECT_EQ(bench.gas_readings.back().fault, "the blender ignores its setpoints: it answers ERR 2");
}

TEST(LineBlender, ASetpointChangedAtThePanelIsNoticedAndPutBack) {
  Bench bench(bgod);
  start_on_co2(bench);
  bench.wait(1s);
  answer(bench, "STATUS?", replaced(on_co2, "SETO2=---", "SETO2=50.00"));
  EXPECT_FALSE(bench.gas_readings.back().command_read_back);
  bench.wait(1s);
  EXPECT_EQ(bench.take_sent(), Lines{"MIX 2.50 70.0"});
}

TEST(LineBlender, ReportsTheSwitchFaultsAndValuesThatItLacks) {
  Bench bench(bgod);
  start_on_co2(bench);
  bench.feed(replaced(replaced(replaced(on_co2, "RY=0", "RY=1"), "OK", "NOAIR"), "2.48", "---"));
  EXPECT_EQ(bench.gas_readings.back().recovery_switch, true);
  EXPECT_EQ(bench.gas_readings.back().fault, "the blender has no air supply");
  EXPECT_EQ(bench.gas_readings.back().co2, std::nullopt);

  bench.gas_readings.clear();
  bench.feed(replaced(on_co2, "RY=0", "RY=") + replaced(on_co2, "OK", "0K") +
             replaced(on_co2, "2.48", "248"));
  EXPECT_EQ(bench.skipped.size(), 3);
  EXPECT_TRUE(bench.gas_readings.empty());
}

TEST(LineBlender, ObjectsToWhatItCannotMakeAndGivesAirInstead) {
  Bench bench(bgod);
  const auto objection = bench.instrument.blender.value().objection;
  EXPECT_EQ(objection(co2_mix(5.5)), "");
  EXPECT_EQ(objection(co2_mix(20)), "20 % CO2 is outside its range of 0 % to 15 %");
  EXPECT_EQ(objection(co2_mix(0.004)), "0.004 % CO2 would be rounded to 0 %");
  EXPECT_TRUE(mentions(objection({{5}, Percent{100}, {70}}), "more than 100 %"));
  EXPECT_TRUE(mentions(objection({{0}, Percent{16}, {70}}), "less than the 20.95 % that the air brings"));

  start_on_air(bench);
  bench.command(co2_mix(20));
  start_on_air(bench);
  EXPECT_FALSE(bench.gas_readings.back().command_read_back);
  EXPECT_TRUE(mentions(bench.gas_readings.back().fault, "cannot make this mix"));
}

TEST(LineBlender, ArmsItsWatchdogAfterTheSafeMixUntilItIsAccepted) {
  const ScratchFolder folder;
  write_file(folder / "own.yaml", read_text_file(shipped_file("config/profiles/bgod3000.yaml")) +
                                      "  watchdog: {command: 'WD {ms}', after: 3 s}\nstart: REMOTE\n");
  Bench bench("{driver: line-blender, profile: own.yaml, port: p}", {.folder = folder.path(), .pace = {30}});
  EXPECT_TRUE(bench.instrument.blender.value().has_watchdog);
  start_on_air(bench);
  answer(bench, "REMOTE", "OK\r\n");
  answer(bench, "WD 60000", "ERR 1\r\n");
  answer(bench, "STATUS?", on_air);
  EXPECT_EQ(bench.last_condition, "the blender has not accepted its watchdog");
  bench.wait_for_driver();
  answer(bench, "WD 60000", "OK\r\n");
  bench.wait(14s);  // under half a second on the wall
  answer(bench, "STATUS?", on_air);
  EXPECT_EQ(bench.last_condition, "");
}

}  // namespace
}  // namespace capnolab
