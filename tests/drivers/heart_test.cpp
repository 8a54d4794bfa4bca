#include <gtest/gtest.h>

#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

using namespace std::string_literals;

const std::string two_leads =
    "{driver: cyton, port: p, channels: [{input: 1, stream: ecg}, {input: 8, stream: eeg, reference: "
    "shared}]}";
const std::string banner = "OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\nFirmware: v3.1.2\n$$$";

std::string packet(int counter, const std::string& first = "\x00\x00\x64"s) {
  return "\xA0"s + static_cast<char>(counter) + first + std::string(18, '\0') + "\xFF\xFF\x9C" +
         std::string(6, '\0') + "\xC0";
}

void start_streaming(Bench& bench) {
  bench.wait_for_driver();
  for (const std::string& reply :
       {banner, "updating channel settings to default$$$"s, "Success: Channel set for 1$$$"s})
    bench.feed(reply);
}

TEST(Cyton, StopsResetsAndSetsUpTheBoard) {
  Bench bench(two_leads);
  start_streaming(bench);
  EXPECT_EQ(bench.sent, "svdx1060100X234567b");
  EXPECT_EQ(bench.last_identity, "OpenBCI Cyton, firmware: v3.1.2");
}

TEST(Cyton, ScalesPacketsHoweverTheyAreSplitAndTakesTheRailForMissing) {
  for (const Lines& pieces :
       every_split("\xC0\xA0" + packet(254) + packet(255, "\x7F\xFF\xFF") + packet(0))) {
    Bench bench(two_leads);
    start_streaming(bench);
    for (const auto& piece : pieces) bench.feed(piece);
    ASSERT_TRUE(same_values(bench.values[0], {2.235, missing, 2.235}, 1e-3));
    ASSERT_TRUE(same_values(bench.values[1], {-2.235, -2.235, -2.235}, 1e-3));
    ASSERT_TRUE(bench.interruptions.empty());
  }
}

TEST(Cyton, DeclaresLostPacketsAndSilence) {
  Bench bench(two_leads);
  start_streaming(bench);
  bench.feed(packet(1) + packet(2) + packet(3).substr(0, 20) + packet(7) + packet(8));
  EXPECT_EQ(bench.values[0].size(), 4U);
  EXPECT_EQ(bench.interruptions.size(), 1U);
  bench.sent.clear();
  bench.wait(1300ms);
  EXPECT_EQ(bench.interruptions.size(), 2U);
  EXPECT_EQ(bench.sent, "sv");
  bench.feed("Failure: Communications timeout - Device failed to poll Host$$$");
  EXPECT_TRUE(mentions(bench.last_condition, "battery"));
}

const std::string strap = "{driver: heart-strap, address: 'a0:9e:1a:12:34:56'}";

TEST(HeartStrap, ReadsCapturedPacketsHoweverTheyAreSplit) {
  for (
      const Lines& pieces : every_split(
          "\x04\x10\x48\x2C\x03\x06\x10\x49\x5E\x03\x96\x03\x04\x16\x4D\x16\x03\x07\x19\x50\x00\x01\x02\x00\x03"s)) {
    Bench bench(strap);
    for (const auto& piece : pieces) bench.feed(piece);
    ASSERT_TRUE(same_values(bench.values[0], {72, 73, 77, 80}));
    ASSERT_TRUE(same_values(bench.values[1], {793, 842, 896, 771, 750}, 0.6));
  }
}

TEST(HeartStrap, MarksALostPacketAndGivesNoRateOffTheSkinOrWithNoBeats) {
  Bench bench(strap);
  const auto after = [&](Duration wait, const std::string& bytes) {
    bench.wait(wait);
    bench.feed(bytes);
  };
  for (const Duration wait : {1s, 1s, 2s}) after(wait, "\x04\x16\x3C\x00\x04"s);
  EXPECT_TRUE(same_values(bench.values[1], {1000, 1000, missing, 1000}));
  for (int second = 0; second < 5; ++second) after(1s, "\x02\x06\x3C");
  EXPECT_TRUE(std::isnan(bench.values[0].back()));
  EXPECT_TRUE(mentions(bench.last_condition, "no heartbeat"));
  after(1s, "\x04\x14\x3C\x00\x04"s);
  EXPECT_TRUE(std::isnan(bench.values[0].back()));
  EXPECT_TRUE(mentions(bench.last_condition, "off the skin"));
  after(1s, "\x03\x10\x3C\x00"s);
  EXPECT_EQ(bench.skipped.size(), 1U);
  EXPECT_EQ(bench.values[1].size(), 4U);
}

TEST(HeartStrap, NamesWhatIsWrongWithItsEntryOrItsBus) {
  EXPECT_TRUE(
      fails_with([] { instrument_from("{driver: heart-strap, address: Polar H10}"); }, "bluetoothctl"));
  const ScratchFolder folder;
  EXPECT_TRUE(fails_with(
      [&] { instrument_from(replaced(strap, "}", ", bus: absent}"), {folder.path()}).address->open(); },
      "D-Bus"));
}

TEST(Microphone, GivesEachChannelItsOwnStreamHoweverFramesAreSplit) {
  for (const Lines& pieces : every_split("\x00\x40\x00\xC0\x00\x20\x00\xE0"s)) {
    Bench bench("{driver: microphone, pipe: p, channels: [neck, wrist]}");
    for (const auto& piece : pieces) bench.feed(piece);
    ASSERT_TRUE(same_values(bench.values[0], {0.5, 0.25}));
    ASSERT_TRUE(same_values(bench.values[1], {-0.5, -0.25}));
  }
}

}  // namespace
}  // namespace capnolab
