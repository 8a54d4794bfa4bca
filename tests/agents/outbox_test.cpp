#include "agents/shell/outbox.hpp"

#include <gtest/gtest.h>

namespace capnolab {
namespace {

Outbox holding(int count, std::size_t capacity = 1 << 24) {
  Outbox outbox(capacity);
  for (int i = 0; i < count; ++i) outbox.keep({"event/tcm", {}, std::string(1000, 'x')});
  return outbox;
}

const HostTime now(1h);

TEST(Outbox, KeepsEachMessageUntilItIsOnDisk) {
  Outbox outbox = holding(5);
  EXPECT_TRUE(outbox.acknowledge(now, {1, 4}).empty());
  EXPECT_EQ(outbox.oldest(), 4U);
  outbox.acknowledge(now, {1, 2});
  EXPECT_EQ(outbox.oldest(), 4U);
  outbox.acknowledge(now, {1, 6});
  EXPECT_TRUE(outbox.empty());
  EXPECT_EQ(outbox.keep({}).header.sequence, 6U);
}

TEST(Outbox, ResendsWhatTheRecorderMissedToTheRecorderAlone) {
  const auto again = holding(5).acknowledge(now, {1, 3, true});
  ASSERT_EQ(again.size(), 3U);
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT_EQ(again[i].header.sequence, 3 + i);
    EXPECT_EQ(again[i].topic, "resend/event/tcm");
  }
}

TEST(Outbox, GivesAResendHalfASecondToArrive) {
  Outbox outbox = holding(5);
  outbox.acknowledge(now, {1, 3, true});
  EXPECT_TRUE(outbox.acknowledge(now + 499ms, {1, 3, true}).empty());
  EXPECT_EQ(outbox.acknowledge(now + 500ms, {1, 3, true}).at(0).topic, "resend/event/tcm");
}

TEST(Outbox, ALongBacklogGoesInRoundsThatFitASocketsQueue) {
  Outbox outbox = holding(7000);
  std::uint64_t next = 1;
  for (const std::size_t expected : {3000, 3000, 1000}) {
    const auto again = outbox.acknowledge(now, {1, next, true});
    ASSERT_EQ(again.size(), expected);
    EXPECT_EQ(again.front().header.sequence, next);
    next += expected;
  }
}

TEST(Outbox, WhenFullItDropsTheOldestAndSaysWhereItNowStarts) {
  Outbox outbox = holding(100, 10'000);
  EXPECT_GT(outbox.oldest(), 90U);
  const auto again = outbox.acknowledge(now, {1, 1, true});
  EXPECT_EQ(again.at(0).header.sequence, outbox.oldest());
  EXPECT_EQ(again.back().header.sequence, 100U);
}

}  // namespace
}  // namespace capnolab
