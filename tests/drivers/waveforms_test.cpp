// The instruments that send binary samples: the flow meter, the DAQ and the microphone.

#include <numbers>
#include <random>

#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

using namespace std::string_literals;

const std::string meter = "{driver: tsi-4040, port: p}";
/// At this rate a burst is five samples, as in the manual's example.
const std::string slow_meter = "{driver: tsi-4040, port: p, rate: 10 Hz}";
const std::string manual_burst = "\x00\x33\x09\x33\x1F\x33\x25\x33\x2D\x33\x2E\xFF\xFF"s;
const Values manual_flows{130.65, 130.87, 130.93, 131.01, 131.02};

/// Answers as a meter until samples are asked for, and returns all that was asked.
Lines set_up_meter(Bench& bench, const std::string& model = "OK\r\n4040") {
  Lines asked;
  std::string period;
  bench.wait_for_driver();
  for (Lines commands = bench.take_sent(); !commands.empty(); commands = bench.take_sent()) {
    asked.insert(asked.end(), commands.begin(), commands.end());
    const std::string& command = commands.front();
    if (command.starts_with("D")) break;
    if (command.starts_with("SSR")) period = std::to_string(std::stoi(command.substr(3)));
    const std::map<std::string, std::string> texts{
        {"RSR", "OK\r\n" + period}, {"MN", model}, {"SN", "OK\r\n40409806004"}, {"REV", "1.3"}};
    for (const char byte : (texts.contains(command) ? texts.at(command) : "OK") + "\r\n")
      bench.feed({&byte, 1});
  }
  return asked;
}

TEST(Tsi, ClearsTriggersAndQueuesRequestsWithinTheMetersBuffer) {
  Bench bench(meter);
  EXPECT_EQ(set_up_meter(bench), (Lines{"CBT", "CET", "SG0", "SUS", "SSR0010", "RSR", "MN", "SN", "REV",
                                        "DBFxx0050", "DBFxx0050", "DBFxx0050", "DBFxx0050", "DBFxx0050"}));
  EXPECT_EQ(bench.last_identity, "TSI 4040, serial number 40409806004, firmware 1.3");
}

TEST(Tsi, ReadsTheManualsBurstAtEverySplit) {
  for (const auto& reads : every_split(manual_burst + manual_burst)) {
    Bench bench(slow_meter);
    set_up_meter(bench);
    for (const auto& bytes : reads) bench.feed(bytes);
    Values twice = manual_flows;
    twice.insert(twice.end(), manual_flows.begin(), manual_flows.end());
    ASSERT_TRUE(same_values(bench.values[0], twice));
    ASSERT_EQ(bench.take_sent(), (Lines{"DBFxx0005", "DBFxx0005"}));
    ASSERT_EQ(bench.interruptions, Lines{});
  }
}

TEST(Tsi, ASeries4100HasAnotherScale) {
  Bench bench(slow_meter);
  set_up_meter(bench, "4140");
  bench.feed(manual_burst);
  EXPECT_EQ(bench.values[0].at(0), 13.065);
}

TEST(Tsi, StatesTheRateThatTheMeterCanGive) {
  EXPECT_DOUBLE_EQ(instrument_from("{driver: tsi-4040, port: p, rate: 60 Hz}").streams[0].rate.value,
                   1000.0 / 17);
}

TEST(Tsi, LetsAPredecessorsBurstRunOut) {
  Bench bench(slow_meter);
  for (int i = 0; i < 20; ++i) {
    bench.feed(manual_burst.substr(2) + "OK\r\n");
    bench.wait(100ms);
  }
  EXPECT_EQ(bench.sent, "");
  // Even if it pauses for long enough to look finished.
  bench.wait_for_driver();
  EXPECT_EQ(bench.take_sent(), Lines{"CBT"});
  bench.feed(manual_burst + "OK\r\n");
  set_up_meter(bench);
  bench.feed(manual_burst);
  EXPECT_TRUE(same_values(bench.values[0], manual_flows));
}

TEST(Tsi, ALostByteEndsTheStreamAndItStartsAgain) {
  for (std::size_t at = 0; at < manual_burst.size(); ++at) {
    Bench bench(slow_meter);
    set_up_meter(bench);
    bench.feed(std::string(manual_burst).erase(at, 1) + manual_burst);
    ASSERT_EQ(bench.interruptions.size(), 1) << at;
    set_up_meter(bench);
    bench.feed(manual_burst);
    ASSERT_TRUE(same_values(bench.values[0], manual_flows)) << at;
  }
}

TEST(Tsi, AFlowBeyondItsRangeIsMissing) {
  Bench bench(slow_meter);
  set_up_meter(bench);
  bench.feed(replaced(manual_burst, "\x33\x1F", "\x90\x1F"));
  EXPECT_TRUE(same_values(bench.values[0], {130.65, missing, 130.93, 131.01, 131.02}));
}

TEST(Tsi, ErrorsAreReported) {
  Bench bench(meter);
  bench.wait_for_driver();
  bench.take_sent();
  bench.feed("ERR1\r\n");
  EXPECT_EQ(bench.last_condition, "the meter answered CBT with ERR1");
  set_up_meter(bench);
  bench.feed("\x08");
  EXPECT_EQ(bench.interruptions, Lines{"the meter answered a request with the code 8"});
}

TEST(Tsi, AMeterThatDropsQueuedRequestsGetsOneAtATimeAndTheGapsAreDeclared) {
  Bench bench(slow_meter);
  for (int attempt = 0; attempt < 2; ++attempt) {
    set_up_meter(bench);
    bench.feed(manual_burst);
    bench.take_sent();
    bench.wait_for_driver();
  }
  const Lines asked = set_up_meter(bench);
  EXPECT_EQ(Lines(asked.end() - 2, asked.end()), (Lines{"REV", "DBFxx0030"}));
  bench.feed(std::string(61, '\0') + "\xFF\xFF");
  EXPECT_EQ(bench.take_sent(), Lines{"DBFxx0030"});
  EXPECT_EQ(bench.interruptions.back(), "the pause between two requests");
}

TEST(Tsi, RidesOutASecondOfWallTimeInAFastSimulation) {
  Bench bench(meter, {.pace = {30}});
  EXPECT_EQ(set_up_meter(bench).back(), "DBFxx1000");
  bench.wait(44s);
  EXPECT_EQ(bench.interruptions, Lines{});
  bench.wait(1s);
  EXPECT_EQ(bench.interruptions, Lines{"the meter stopped sending"});
}

const std::string analyzer = R"yaml(driver: dataq
model: DI-2108
port: p
rate: 50 Hz
channels:
  - input: 3
    stream: co2
    calibration:
      made: 2026-01-05T10:30:00+01:00
      valid_for: 24 h
      points: [{signal: 0.02 V, value: 0 %}, {signal: 2.52 V, value: 5 %}]
)yaml";
const std::string second_channel = R"yaml(  - input: 0
    stream: tcpco2
    range: [5 mmHg, 200 mmHg]
    calibration: {points: [{signal: 0 V, value: 0 mmHg}, {signal: 1000 mV, value: 200 mmHg}]}
)yaml";

double co2_of(double count) { return (count * 10 / 32768 - 0.02) * 2; }

std::string words(const std::vector<int>& counts) {
  std::string bytes;
  for (const int count : counts) bytes += {static_cast<char>(count), static_cast<char>(count >> 8)};
  return bytes;
}

/// Echoes as a DAQ until it is started, and returns all that was sent.
Lines set_up_daq(Bench& bench, const std::string& model = "2108") {
  Lines sent;
  while (sent.size() < 30 && (sent.empty() || sent.back() != "start")) {
    if (bench.sent.empty()) bench.wait_for_driver();
    for (const auto& command : bench.take_sent()) {
      sent.push_back(command);
      if (command != "start") bench.feed((command == "info 1" ? "info 1 " + model : command) + "\r\0"s);
    }
  }
  return sent;
}

/// Breaths of 5 % CO2 with fast edges, and a few counts of noise.
std::vector<int> capnogram(std::size_t length) {
  std::mt19937 random(2);
  std::normal_distribution<double> noise(0, 4);
  std::vector<int> counts(length);
  for (std::size_t i = 0; i < length; ++i) {
    const double phase = std::sin(static_cast<double>(i) * 2 * std::numbers::pi / 203.7);
    counts[i] = static_cast<int>(4200 + 4100 * std::tanh(12 * phase) + noise(random));
  }
  return counts;
}

void feed_in_packets(Bench& bench, const std::string& bytes, std::size_t first = 16) {
  bench.feed(bytes.substr(0, first));
  for (std::size_t at = first; at < bytes.size() && bench.interruptions.empty(); at += 16) {
    bench.feed(bytes.substr(at, 16));
  }
}

TEST(Dataq, StopsALeftOverScanThenSetsUp) {
  Bench bench(analyzer + second_channel);
  bench.feed(words(capnogram(100)));
  EXPECT_EQ(set_up_daq(bench), (Lines{"stop", "encode 0", "info 1", "ps 0", "slist 0 3", "slist 1 0",
                                      "dec 20", "srate 60000", "start"}));
  EXPECT_TRUE(bench.values.empty());
  EXPECT_EQ(bench.skipped, Lines{});
  bench.stop();
  EXPECT_EQ(bench.take_sent(), Lines{"stop"});
}

TEST(Dataq, StatesTheRateThatItsDivisorsGive) {
  for (const std::string rate : {"5", "7", "10", "33.3", "916", "4999"}) {
    Bench bench(replaced(analyzer, "50 Hz", rate + " Hz"));
    const Lines sent = set_up_daq(bench);
    const double product = std::stod(sent.end()[-3].substr(4)) * std::stod(sent.end()[-2].substr(6));
    EXPECT_DOUBLE_EQ(bench.instrument.streams[0].rate.value, 60e6 / product);
    EXPECT_NEAR(60e6 / product / std::stod(rate), 1, 1e-4);
  }
}

TEST(Dataq, ScalesEachChannelAtEverySplit) {
  for (const auto& echo : {""s, "start\r"s}) {
    for (const auto& reads : every_split(echo + words({-10, 655, 1000, 660, 2500, 3}))) {
      Bench bench(analyzer + second_channel);
      set_up_daq(bench);
      for (const auto& bytes : reads) bench.feed(bytes);
      ASSERT_TRUE(same_values(bench.values[0], {co2_of(-10), co2_of(1000), co2_of(2500)}));
      ASSERT_TRUE(same_values(bench.values[1], {39.978, 40.283, missing}, 0.001));
    }
  }
}

TEST(Dataq, RailedAndImpossibleInputsAreMissing) {
  for (const int count : {32767, -32768, -5000}) {
    Bench bench(analyzer);
    set_up_daq(bench);
    bench.feed(words({count, count}));
    EXPECT_TRUE(same_values(bench.values[0], {missing, missing}));
  }
}

TEST(Dataq, ADi1100IsAveragedAndItsDigitalInputsAreMasked) {
  Bench bench(replaced(replaced(analyzer, "2108", "1100"), "50 Hz", "500 Hz"));
  EXPECT_EQ(set_up_daq(bench, "1100"),
            (Lines{"stop", "encode 0", "info 1", "ps 0", "slist 0 3", "srate 60000", "start"}));
  bench.feed(words({30400 + 3, 30432 + 1, 31008, 32752}));
  EXPECT_TRUE(same_values(bench.values[0], {co2_of(30416), missing}));
}

TEST(Dataq, AnotherModelIsNotStarted) {
  Bench bench(analyzer);
  const Lines sent = set_up_daq(bench, "1100");
  EXPECT_EQ(std::count(sent.begin(), sent.end(), "start"), 0);
  EXPECT_EQ(bench.last_condition, "the DAQ is a DI-1100, but the rig says DI-2108");
}

TEST(Dataq, AnHourOfBreathsPassesUnchanged) {
  Bench bench(analyzer);
  set_up_daq(bench);
  const auto counts = capnogram(180'000);
  feed_in_packets(bench, words(counts));
  Values expected(counts.size());
  std::transform(counts.begin(), counts.end(), expected.begin(), co2_of);
  EXPECT_TRUE(same_values(bench.values[0], expected));
}

TEST(Dataq, ALostByteIsNoticedAndTheScanStartsAgain) {
  const auto counts = capnogram(800);
  std::size_t most_wrong = 0;
  for (std::size_t lost = 200; lost < 608; ++lost) {
    Bench bench(analyzer);
    set_up_daq(bench);
    feed_in_packets(bench, words(counts).erase(lost, 1));
    ASSERT_EQ(bench.interruptions.size(), 1) << lost;
    most_wrong = std::max(most_wrong, bench.values[0].size() - std::min(bench.values[0].size(), lost / 2));
    ASSERT_EQ(set_up_daq(bench).front(), "stop");
  }
  EXPECT_LE(most_wrong, 1);
}

TEST(Dataq, ALostByteIsNoticedInASignalWithNoNoise) {
  Bench bench(analyzer);
  set_up_daq(bench);
  feed_in_packets(bench, words(std::vector(400, 0x0304)).erase(3, 1), 15);
  EXPECT_EQ(bench.interruptions.size(), 1);
}

TEST(Dataq, RandomBytesGiveNoValueThatLooksValid) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 50; ++trial) {
    Bench bench(analyzer + second_channel);
    set_up_daq(bench);
    std::vector<int> counts(800, 330);
    std::generate(counts.begin() + 16, counts.end(), [&] { return static_cast<int>(random() % 65536); });
    feed_in_packets(bench, words(counts));
    ASSERT_EQ(bench.interruptions.size(), 1) << trial;
    ASSERT_EQ(bench.values[1].size(), 8) << trial;
  }
}

TEST(Dataq, AnOverflowOrAStallIsDeclared) {
  for (const auto& reads : every_split(words({100, 101}) + "stop 01")) {
    Bench bench(analyzer);
    set_up_daq(bench);
    for (const auto& bytes : reads) bench.feed(bytes);
    ASSERT_EQ(bench.interruptions, Lines{"the DAQ's buffer overflowed"});
    for (const double value : bench.values[0]) ASSERT_LT(value, 0.1);
  }
  Bench bench(analyzer, {.pace = {30}});
  set_up_daq(bench);
  bench.wait(44s);
  EXPECT_EQ(bench.interruptions, Lines{});
  bench.wait(1s);
  EXPECT_EQ(bench.interruptions, Lines{"the DAQ stopped sending"});
  EXPECT_EQ(set_up_daq(bench).back(), "start");
}

TEST(Dataq, KeepsTheDateOfItsCalibration) {
  const auto made = [](std::string_view text) {
    const auto record =
        instrument_from(replaced(analyzer, "2026-01-05T10:30:00+01:00", text)).calibrations.at(0);
    EXPECT_EQ(record.valid_for, 24h);
    return format_utc(record.made.value());
  };
  EXPECT_EQ(made("2026-01-05T10:30:00+01:00"), "2026-01-05T09:30:00.000Z");
  EXPECT_EQ(made("2026-01-05T09:30:00.250Z"), "2026-01-05T09:30:00.250Z");
  EXPECT_EQ(made("2026-01-05"), "2026-01-05T00:00:00.000Z");
  for (const auto* bad :
       {"2026-02-30", "05/01/2026", "2026-01-05T09:30:00", "2026-01-05T25:00Z", "2026-01-05T"}) {
    EXPECT_TRUE(fails_with([&] { made(bad); }, "rig.yaml:9: made: write a date")) << bad;
  }
}

TEST(Dataq, MistakesNameTheFileLineAndFix) {
  const auto refused = [](std::string_view from, std::string_view to, std::string_view message) {
    return fails_with([&] { instrument_from(replaced(analyzer + second_channel, from, to)); }, message);
  };
  EXPECT_TRUE(refused("input: 3", "input: 8", "rig.yaml:6: input: '8' must be a whole number from 0 to 7"));
  EXPECT_TRUE(refused("input: 3", "input: 0", "rig.yaml:12: input: input 0 is listed twice"));
  EXPECT_TRUE(refused("2.52 V", "0.02 V", "rig.yaml:11: points: the two signals must differ"));
  EXPECT_TRUE(refused("2.52 V", "12 V", "rig.yaml:11: signal: '12 V' must be from -10 to 10 V"));
  EXPECT_TRUE(refused("5 %", "38 mmHg", "rig.yaml:11: value: '38 mmHg' is a pressure"));
  EXPECT_TRUE(refused("0 %", "0", "rig.yaml:11: value: give the unit"));
}

TEST(Microphone, ReadsSixteenBitSamplesAtEverySplit) {
  for (const auto& reads : every_split(words({0, 16384, -32768, -1}))) {
    Bench bench("{driver: microphone, pipe: p}");
    for (const auto& bytes : reads) bench.feed(bytes);
    ASSERT_EQ(bench.values[0], (Values{0, 0.5, -1, -1.0 / 32768}));
  }
}

}  // namespace
}  // namespace capnolab
