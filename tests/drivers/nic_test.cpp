#include <gtest/gtest.h>

#include "drivers/lsl/subscription.hpp"
#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

const std::string small_cap =
    "{driver: nic, host: localhost, electrodes: [Fz, unused, ECG, Cz], markers: true, timestamps: true}";

std::string nic_word(std::int64_t value, unsigned size, bool big) {
  std::string bytes;
  for (unsigned i = 0; i < size; ++i)
    bytes += static_cast<char>(static_cast<std::uint64_t>(value) >> (8 * i));
  if (big) std::ranges::reverse(bytes);
  return bytes;
}

/// Fz counts up in steps of 37 nV. Cz is at the rail.
std::string nic_frames(int from, int to, bool big = false) {
  std::string bytes;
  for (int n = from; n < to; ++n) {
    for (const int value : {37 * n, 5, -1'000'000 - 41 * n, 400'000'000, n == 55 ? 300 : 0})
      bytes += nic_word(value, 4, big);
    bytes += nic_word(1'382'432'459'788 + 2L * n, 8, big);
  }
  return bytes;
}

TEST(Nic, ReadsEitherByteOrderHoweverItIsSplit) {
  for (const bool big : {false, true}) {
    for (const Lines& pieces : every_split(nic_frames(54, 57, big))) {
      Bench bench(big ? replaced(small_cap, "}", ", byte_order: big}") : small_cap);
      bench.feed(nic_frames(0, 54, big));
      bench.values.clear();
      for (const auto& piece : pieces) bench.feed(piece);
      ASSERT_TRUE(same_values(bench.values[0], {1.998, missing, 2.035, missing, 2.072, missing}));
      ASSERT_TRUE(same_values(bench.values[1], {-1002.214, -1002.255, -1002.296}));
      ASSERT_EQ(bench.markers, Lines{"300"});
    }
  }
}

TEST(Nic, AJumpInItsStampsIsALoss) {
  Bench bench(small_cap);
  bench.feed(nic_frames(0, 60) + nic_frames(160, 200));
  EXPECT_EQ(bench.interruptions.size(), 1U);
  EXPECT_EQ(bench.values[1].size(), 100U);
  EXPECT_EQ(bench.last_failure, "");
}

TEST(Nic, GivesNothingOfAStreamThatDoesNotFitTheRig) {
  for (const std::string& entry :
       {replaced(small_cap, "unused, ", ""), replaced(small_cap, "markers: true", "markers: false"),
        replaced(small_cap, "timestamps: true", "timestamps: false"),
        replaced(small_cap, "}", ", byte_order: big}")}) {
    Bench bench(entry);
    bench.feed(nic_frames(0, 200));
    EXPECT_TRUE(bench.values.empty()) << entry;
    EXPECT_TRUE(mentions(bench.last_failure, "does not fit")) << entry;
  }
}

TEST(Lsl, RefusesOnlyALabelThatNamesAnotherElectrode) {
  for (const char* label : {"Fp1", "FP1", "EEG Fp1-REF", "Fp1_avg", "Ch1", "1", "C17", "Pzt", ""})
    EXPECT_FALSE(lsl::name_other_electrodes("Fp1", label)) << label;
  for (const char* label : {"Fp2", "EEG Fp2-REF", "Fp1-F7", "Iz", "FT10", "C3h"})
    EXPECT_TRUE(lsl::name_other_electrodes("Fp1", label)) << label;
  EXPECT_FALSE(lsl::name_other_electrodes("ECG", "Fp1"));
}

}  // namespace
}  // namespace capnolab
