#include "drivers/toy/toy.hpp"

#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

using namespace std::string_literals;

const RigOptions unregistered{.read = read_toy};
const std::string toy = "{driver: toy, port: p}";
const std::string skin_at_33_5 = "\xA5\x00\x16\x0D\xC8"s;

TEST(Toy, ReadsItsPacketsAtEverySplit) {
  for (const auto& reads : every_split(skin_at_33_5 + skin_at_33_5)) {
    Bench bench(toy, unregistered);
    for (const auto& bytes : reads) bench.feed(bytes);
    ASSERT_TRUE(same_values(bench.values[0], {33.5, 33.5}));
    ASSERT_EQ(bench.skipped, Lines{});
  }
}

TEST(Toy, FlaggedAndImpossibleValuesAreMissing) {
  Bench bench(toy, unregistered);
  bench.feed("\xA5\x01\x16\x0D\xC9");
  EXPECT_EQ(bench.last_condition, "the probe is off the skin");
  bench.feed("\xA5\x00\x00\x00\xA5"s);
  EXPECT_EQ(bench.last_condition, "");
  EXPECT_TRUE(same_values(bench.values[0], {missing, missing}));
}

TEST(Toy, SkipsADamagedPacketAndFindsTheNext) {
  Bench bench(toy, unregistered);
  const std::string damaged = replaced(skin_at_33_5, "\x16", "\x17");
  bench.feed(damaged + skin_at_33_5);
  EXPECT_EQ(bench.skipped, Lines{damaged});
  EXPECT_TRUE(same_values(bench.values[0], {33.5}));
}

TEST(Toy, PollsAtItsRateAndSaysWhenNothingAnswers) {
  Bench bench("{driver: toy, port: p, rate: 2 Hz}", unregistered);
  bench.wait(1s);
  EXPECT_EQ(bench.sent, "TTT");
  EXPECT_EQ(bench.last_condition, "");
  bench.wait(500ms);
  EXPECT_EQ(bench.last_condition, "the thermometer does not answer");
  EXPECT_TRUE(bench.values.empty());
}

TEST(Toy, RefusesARateThatItCannotKeep) {
  EXPECT_TRUE(
      fails_with([] { instrument_from("{driver: toy, port: p, rate: 50 Hz}", unregistered); }, "10 Hz"));
}

}  // namespace
}  // namespace capnolab
