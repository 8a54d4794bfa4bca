#include <gtest/gtest.h>

#include <algorithm>

#include "agents/heart/beat_sources.hpp"
#include "analysis/heart/ecg.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab {
namespace {

TEST(Qrs, GivesRealBeatsUnderASecondLateAndTheSameInAnyBlocks) {
  const Path folder = public_data("mitdb");
  SKIP_WITHOUT(folder);
  Seconds latest{};
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (!entry.path().string().ends_with("_ecg.csv.gz")) continue;
    const Trace ecg = read_ecg(entry.path(), {.rate = "360"});
    const std::vector<Beat> whole = EcgAnalysis(ecg.rate).push(ecg.samples).beats;
    EcgAnalysis live(ecg.rate);
    std::size_t found = 0;
    for (std::size_t i = 0; i < ecg.samples.size(); ++i) {
      for (const Beat& beat : live.push({&ecg.samples[i], 1}).beats) {
        ASSERT_EQ(beat.time, whole.at(found++).time);
        latest = std::max(latest, Seconds(static_cast<double>(i) / ecg.rate.value) - beat.time);
      }
    }
    EXPECT_EQ(found, whole.size());
    EXPECT_GT(found, 300U);
  }
  std::printf("the latest beat came %.3f s after its peak\n", latest.count());
  EXPECT_LT(latest, 1s);
}

}  // namespace
}  // namespace capnolab
