#include <sys/ioctl.h>

#include "core/yaml.hpp"
#include "sim/emulators/bench.hpp"
#include "tests/sim/running_lab.hpp"

namespace capnolab {
namespace {

using namespace std::string_literals;

/// Counts up by `step`, so that a lost or repeated sample shows.
Replay ramp(const std::string& signal, double rate, std::size_t count, double step, std::size_t wrap) {
  Replay replay{signal, {rate}, std::vector<double>(count)};
  for (std::size_t i = 0; i < count; ++i) replay.samples[i] = step * static_cast<double>(i % wrap);
  return replay;
}

double analyzer_percent(int counts) { return (counts * 10.0 / 32768 - 0.02) / 0.5; }

TEST(Lab, WritesARigWhosePortsExistAndClearsItAway) {
  RunningLab lab({.blender = "alicat-basis2", .tcm = "analog", .cart = "csv"});
  const auto rig = YamlNode::parse(read_text_file(lab.file("rig.yaml")), "rig");
  EXPECT_EQ(rig.at("simulation").at("speed").number(), 30);
  const auto& instruments = rig.at("instruments");
  EXPECT_EQ(instruments.at("blender").at("co2").at("model").text(), "basis2");
  EXPECT_EQ(instruments.entries().size(), 7U);
  for (const auto& entry : instruments.entries()) {
    const auto path = entry.text_or("port", entry.text_or("pipe", entry.text_or("file", "")));
    EXPECT_TRUE(std::filesystem::exists(path)) << entry.key();
  }
  EXPECT_TRUE(fails_with([&] { run_lab(lab.options(), [] { return false; }); }, "another simulator"));
  EXPECT_TRUE(std::filesystem::exists(lab.file("rig.yaml")));

  lab.stop();
  EXPECT_FALSE(std::filesystem::exists(lab.file("rig.yaml")));
  EXPECT_TRUE(std::filesystem::is_empty(lab.file("ports")));
  EXPECT_NO_THROW(run_lab(lab.options(), [] { return false; }));
}

TEST(Lab, NeverOverwritesALabsOwnRig) {
  const ScratchFolder folder;
  write_file(folder / "rig.yaml", "version: 1\n");
  EXPECT_TRUE(fails_with([&] { run_lab({.dir = folder.path()}, [] { return false; }); }, "did not write"));
  EXPECT_EQ(read_text_file(folder / "rig.yaml"), "version: 1\n");
}

TEST(Lab, BadOptionsAreNamed) {
  const auto refused = [](const LabOptions& options, std::string_view part) {
    return fails_with([&] { check_lab_options(options); }, part);
  };
  EXPECT_TRUE(refused({.pace = {0}}, "speed must be"));
  EXPECT_TRUE(refused({.pace = {missing}}, "speed must be"));
  EXPECT_TRUE(refused({.blender = "alicet"}, "did you mean 'alicat'"));
  EXPECT_TRUE(refused({.replays = {{"eeg", {1}, {1}}}}, "co2, flow, tcpco2"));
  EXPECT_TRUE(refused({.replays = {{"co2", {0}, {1}}}}, "rate"));
  EXPECT_TRUE(refused({.replays = {{"co2", {1}, {}}}}, "no samples"));
  EXPECT_TRUE(refused({.replays = {{"co2", {1}, {1}}, {"co2", {1}, {1}}}}, "twice"));
  EXPECT_TRUE(refused({.replays = {{"flow", {1}, {1, missing}}}}, "lacks sample 2"));
  EXPECT_EQ(replay_unit("heart_rate").name, "bpm");
}

TEST(LineBlender, MixesWhatItIsToldAndKeepsFlowingWithoutItsHost) {
  const RunningLab lab;
  EXPECT_EQ(lab.truth("delivered_flow_l_min"), 0);
  {
    Client blender = lab.connect("blender");
    EXPECT_EQ(blender.ask("MIX 2.50 70.0"), "OK");
    EXPECT_EQ(blender.ask("FLUSH"), "ERR 1");
    EXPECT_EQ(blender.ask("MIX 2.5"), "ERR 2");
    EXPECT_EQ(blender.ask("MIX -1 70"), "ERR 3");
    EXPECT_EQ(blender.ask("MIXO2 5 100 70"), "ERR 3");
  }
  lab.pass(10s);
  EXPECT_EQ(lab.truth("commanded_co2_pct"), 2.5);
  EXPECT_EQ(lab.truth("delivered_co2_pct"), 2.5);

  Client blender = lab.connect("blender");
  const std::string status = blender.ask("STATUS?");
  EXPECT_TRUE(status.starts_with("STATUS OK SETCO2=2.50 SETO2=--- SETFLOW=70.0 CO2=")) << status;
  EXPECT_NEAR(number_after(status, " O2="), 20.43, 0.05);
  EXPECT_NEAR(number_after(status, " FLOW="), 70, 0.6);
  EXPECT_TRUE(status.ends_with(" RECOVERY=0"));
  EXPECT_EQ(blender.ask("MIXO2 0.00 100.00 70.0"), "OK");
  lab.await_truth("delivered_o2_pct", 100);
}

TEST(LineBlender, ObeysAClientThatLeavesAtOnce) {
  const RunningLab lab;
  lab.connect("blender").say("MIX 0 55\r");
  lab.await_truth("delivered_flow_l_min", 55);
  EXPECT_TRUE(lab.connect("blender").ask("STATUS?").starts_with("STATUS OK"));
}

TEST(AlicatBank, SpeaksLikeTheCapturedUnits) {
  const RunningLab lab({.blender = "alicat"});
  Client bank = lab.connect("blender");
  const auto ask = [&](const std::string& command) { return bank.ask(command, "\r"); };
  EXPECT_EQ(ask("A"), "A +014.70 +025.00 +000.00 +000.00 +000.00    Air");
  bank.say("Z\r");  // no such unit, so no reply
  EXPECT_EQ(ask("as 68.25"), "A +014.70 +025.00 +000.00 +000.00 +068.25    Air");
  EXPECT_EQ(ask("B11200"), "B +014.70 +025.00 +00.000 +00.000 +01.750    CO2");
  EXPECT_EQ(ask("BFPF 5"), "B +10.000 7 SLPM");
  EXPECT_EQ(ask("ALS"), "A +068.25 +068.25 7 SLPM");
  EXPECT_EQ(ask("BWD 1000"), "?");
  lab.await_truth("delivered_co2_pct", 2.5);

  EXPECT_TRUE(ask("B$$HC").ends_with("CO2 HLD"));
  lab.await_truth("delivered_co2_pct", 0);
  EXPECT_TRUE(ask("BC").ends_with("CO2"));
  EXPECT_EQ(ask("BLSS A"), "B A");
  EXPECT_TRUE(ask("BS0").ends_with("+01.750    CO2")) << "an analog source drops serial setpoints";

  bank.say("C@=@\r");
  EXPECT_EQ(bank.line("\r"), "+014.70 +025.00 +000.00 +000.00 +000.00     O2");
  bank.say("@@=C\rCVE\r");
  EXPECT_NO_THROW(bank.line("10v20"));
}

TEST(AlicatBank, TheBasis2WatchdogShutsCo2AndLeavesAir) {
  const RunningLab lab({.blender = "alicat-basis2"});
  Client bank = lab.connect("blender");
  const auto ask = [&](const std::string& command) { return bank.ask(command, "\r"); };
  ask("AS 66");
  EXPECT_EQ(ask("BG2"), "B +25.00 +00.000 +0000.000 +00.000 +000.00 CO2");
  EXPECT_EQ(ask("BWD 200"), "B 200");
  ask("BS 4");
  lab.pass(15s);
  EXPECT_EQ(lab.truth("co2_flow_l_min"), 4) << "it acts only on unsaved setpoints";
  EXPECT_EQ(ask("BLSS U"), "B U");
  lab.await_truth("co2_flow_l_min", 0);
  EXPECT_EQ(lab.truth("air_flow_l_min"), 66);
}

TEST(Monitors, PrintTheirLinesUnasked) {
  const RunningLab lab;
  const std::string tcm = lab.connect("tcm").line();
  EXPECT_TRUE(tcm.starts_with("PCO2=0") && tcm.ends_with(" STATE=WARMING")) << tcm;
  EXPECT_NEAR(number_after(tcm, "PCO2="), 39, 5);
  const std::string cart = lab.connect("cart").line();
  EXPECT_NEAR(number_after(cart, "HR,"), 82, 10);
  EXPECT_NEAR(number_after(cart, "ETCO2,"), 39, 3);
  const std::string oximeter = lab.connect("oximeter").line();
  EXPECT_EQ(oximeter.size(), 125U) << oximeter;
  EXPECT_NEAR(number_after(oximeter, "SPO2="), 97, 2);
  EXPECT_TRUE(oximeter.ends_with("ALARM=0000 EXC=000800"));
}

TEST(Monitors, ReplayFromTheFirstOpeningAndThenReturnToTheModel) {
  const RunningLab lab({.cart = "csv",
                        .replays = {{"tcpco2", {0.5}, {60.1, missing, 65}},
                                    {"spo2", {1}, {88, missing}},
                                    {"heart_rate", {1}, {150, missing}}}});
  lab.pass(10s);
  Client tcm = lab.connect("tcm");
  for (const char* start : {"PCO2=060.1", "PCO2=060.1", "PCO2=---", "PCO2=---", "PCO2=065.0", "PCO2=065.0"}) {
    EXPECT_TRUE(tcm.line().starts_with(start)) << start;
  }
  EXPECT_LT(number_after(tcm.line(), "PCO2="), 50);

  Client oximeter = lab.connect("oximeter");
  EXPECT_EQ(number_after(oximeter.line(), "SPO2="), 88);
  EXPECT_NE(oximeter.line().find("SPO2=---%"), std::string::npos);

  Client cart(lab.file("cart.csv"), O_RDONLY);
  EXPECT_EQ(cart.line(), "Time,HR,PetCO2");
  cart.line_with(",150,");
  EXPECT_EQ(cart.line().substr(8, 2), ",,");
}

TEST(Monitors, ANewClientGetsNoOldLinesAndNoOldLock) {
  const RunningLab lab({.replays = {ramp("tcpco2", 1, 5000, 0.1, 5000)}});
  {
    Client first = lab.connect("tcm");
    ASSERT_EQ(ioctl(first.descriptor(), TIOCEXCL), 0);
    first.line();
    lab.pass(20s);
  }
  lab.pass(10s);
  Client second = lab.connect("tcm");
  EXPECT_GE(number_after(second.line(), "PCO2="), 2.8);
  int exclusive = 1;
  ioctl(second.descriptor(), TIOCGEXCL, &exclusive);
  EXPECT_EQ(exclusive, 0);
}

TEST(Flowmeter, KnowsTheCommandSet) {
  const RunningLab lab({.replays = {{"flow", {100}, {130.65}}}});
  Client meter = lab.connect("flowmeter");
  const auto value = [&](const std::string& command) {
    return meter.ask(command) == "OK" ? meter.line() : "";
  };
  EXPECT_EQ(value("MN"), "4040");
  EXPECT_EQ(value("DAFxx0002"), "130.65,130.65");
  EXPECT_EQ(value("DCFTP0002"), "130.65,22.50,101.30");
  EXPECT_EQ(meter.line(), "130.65,22.50,101.30");
  meter.say("DBFxx0002\r");
  EXPECT_EQ(meter.take(7), "\x00\x33\x09\x33\x09\xFF\xFF"s);
  meter.say("DBFxx1001\r");
  EXPECT_EQ(meter.take(1), "\x02");
  EXPECT_EQ(value("VA0100"), "2.178");
  for (const char* command : {"?", "SSR0020", "SGM40", "SUV", "SBTF+001.00", "SAVE"}) {
    EXPECT_EQ(meter.ask(command), "OK");
  }
  EXPECT_EQ(value("RSR") + value("RG") + value("RU") + value("RBT"), "20M40VF+1.00");
  EXPECT_EQ(meter.ask("DEFAULT"), "OK");
  EXPECT_EQ(value("RSR"), "10");
  EXPECT_EQ(meter.ask("ssr0010"), "ERR1");
  EXPECT_EQ(meter.ask(std::string(80, 'x')), "ERR1");
  EXPECT_EQ(meter.ask("SSR0000"), "ERR2");
  EXPECT_EQ(meter.ask("SUX"), "ERR3");
  EXPECT_EQ(meter.ask("SG2"), "ERR4");
}

TEST(Flowmeter, TriggersCutOutOneInspiration) {
  const RunningLab lab;
  Client meter = lab.connect("flowmeter");
  meter.ask("SBTF+001.00");
  meter.ask("SETF-001.00");
  EXPECT_EQ(meter.ask("VA9999"), "OK");
  EXPECT_NEAR(std::stod(meter.line()), 0.8, 0.5);
}

TEST(Flowmeter, DropsWhatOverflowsItsBuffer) {
  const RunningLab lab;
  Client meter = lab.connect("flowmeter");
  std::string commands = "VA0100\r";
  for (int i = 0; i < 30; ++i) commands += "?\r";
  EXPECT_EQ(meter.ask(commands), "OK");
  meter.line();
  for (int i = 0; i < 25; ++i) EXPECT_EQ(meter.line(), "OK");
  EXPECT_EQ(meter.ask("SUX"), "ERR3");
}

TEST(Daq, GivesACapnogramAndAnAnalogTcm) {
  const RunningLab lab({.tcm = "analog", .replays = {{"tcpco2", {1}, {50}}}});
  Client daq = lab.connect("analyzer");
  EXPECT_EQ(daq.ask("info 1", "\r"), "info 1 2108");
  start_daq(daq, "60000", "20");
  const auto counts = daq.int16s(1000);
  EXPECT_NEAR(analyzer_percent(*std::min_element(counts.begin(), counts.end())), 0, 0.03);
  EXPECT_NEAR(analyzer_percent(*std::max_element(counts.begin(), counts.end())), 5.5, 0.4);

  Client tcm = lab.connect("tcm");
  start_daq(tcm, "11718", "512");
  const auto readings = tcm.int16s(16);
  EXPECT_NEAR(readings.front() * 10.0 / 32768 * 200, 50, 0.031);
  EXPECT_NEAR(readings.back() * 10.0 / 32768 * 200, 39, 5);
}

TEST(Daq, InterpolatesAReplayAndHoldsItsEnd) {
  const RunningLab lab({.replays = {{"co2", {25}, {1, 2, missing, 4, 5}}}});
  Client daq = lab.connect("analyzer");
  start_daq(daq, "60000", "20");
  const auto counts = daq.int16s(16);
  EXPECT_NEAR(analyzer_percent(counts[0]), 1, 0.001);
  EXPECT_NEAR(analyzer_percent(counts[1]), 1.5, 0.001);
  EXPECT_NEAR(analyzer_percent(counts[2]), 2, 0.001);
  EXPECT_EQ(counts[4], -32768);
  EXPECT_NEAR(analyzer_percent(counts[15]), 5, 0.001);
}

/// Reads 100 s of every fast stream, each in turn, with `hold_up` just after they have started.
void expect_no_loss(const std::function<void(RunningLab&)>& hold_up) {
  constexpr std::size_t seconds = 100;
  RunningLab lab(
      {.replays = {ramp("co2", 50, seconds * 50, 0.01, 1000), ramp("flow", 100, seconds * 100, 0.01, 10000),
                   ramp("mask_audio", 48000, seconds * 48000, 1.0 / 32768, 30011)}});
  Client microphone = lab.connect("microphone", O_RDONLY);
  Client daq = lab.connect("analyzer");
  Client meter = lab.connect("flowmeter");
  start_daq(daq, "60000", "20");
  meter.say("DBFxx0020\rDBFxx0020\rDBFxx0020\rDBFxx0020\rDBFxx0020\r");
  hold_up(lab);

  for (std::size_t i = 0; i < seconds * 100; i += 20) {
    const std::string burst = meter.take(43);
    meter.say("DBFxx0020\r");
    ASSERT_EQ((burst[1] & 0xFFU) << 8U | (burst[2] & 0xFFU), i);
  }
  const auto audio = microphone.int16s(seconds * 48000);
  std::size_t right = 0;
  while (right < audio.size() && audio[right] == static_cast<int>(right % 30011)) ++right;
  EXPECT_EQ(right, audio.size());
  const auto co2 = daq.int16s(seconds * 50);
  for (std::size_t i = 0; i < co2.size(); ++i) {
    ASSERT_NEAR(analyzer_percent(co2[i]), 0.01 * static_cast<double>(i % 1000), 0.001);
  }
}

TEST(Lab, LosesNothingWhileItsReadersAreHeldUp) {
  expect_no_loss([](RunningLab& lab) { lab.pass(60s); });
}

TEST(Lab, LosesNothingWhileItIsHeldUpItself) {
  expect_no_loss([](RunningLab& lab) { lab.stall(2s); });
}

TEST(Microphone, ServesOneReaderAfterAnother) {
  const RunningLab lab;
  for (int reader = 0; reader < 2; ++reader) {
    const auto samples = lab.connect("microphone", O_RDONLY).int16s(480'000);
    EXPECT_NEAR(*std::max_element(samples.begin(), samples.end()), 5000, 4500);
    lab.pass(3s);
  }
}

TEST(Microphone, RunsOnACrystalWithin100Ppm) {
  const ScratchFolder folder;
  std::filesystem::create_directory(folder / "ports");
  const LabOptions options;
  sim::GasSupply supply;
  const sim::SamplePoint sample_point;
  const auto microphone = sim::install_microphone({options, supply, sample_point, folder.path()}).emulator;
  const Client client(folder / "ports/microphone", O_RDONLY);
  microphone->serve(0s);
  sim::Body body({}, 1);
  std::vector<char> buffer(1 << 16);
  double samples = 0;
  Seconds last_burst{0};
  while (body.time() < 100s) {
    body.step({});
    microphone->tick(body);
    microphone->serve(0s);
    const auto count = read(client.descriptor(), buffer.data(), buffer.size());
    if (count <= 0) continue;
    samples += static_cast<double>(count) / 2;
    last_burst = body.time();
  }
  const double ppm = std::abs(samples / 48000 / last_burst.count() - 1) * 1e6;
  EXPECT_GT(ppm, 1);
  EXPECT_LT(ppm, 100);
}

}  // namespace
}  // namespace capnolab
