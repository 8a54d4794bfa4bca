#include <gtest/gtest.h>

#include <fmt/core.h>

#include <cmath>

#include "agents/heart/beat_sources.hpp"
#include "agents/models/gather.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab {
namespace {

/// Five minutes of beats, each with its time.
std::string beat_table(const char* title, double swing_ms) {
  std::string text = fmt::format("time_s,{}\n", title);
  double seconds = 0;
  for (int beat = 0; seconds < 300; ++beat) {
    const double ms = std::round(800 + swing_ms * std::sin(1.3 * beat));
    text += fmt::format("{:.3f},{}\n", seconds += ms / 1000, ms);
  }
  return text;
}

Gathered gather_pain(const ScratchFolder& folder, const std::string& rows) {
  write_file(folder / "list.csv", "file,person,label,from_s,to_s\n" + rows);
  return gather_windows({.kind = &pain_windows, .inputs = {folder / "list.csv"}});
}

TEST(BeatSources, ATableWithTimesHasTheSameColumnNamesAsOneWithout) {
  const ScratchFolder folder;
  write_file(folder / "beats.csv", beat_table("R-R", 20));
  EXPECT_NEAR(read_beats(folder / "beats.csv", {}).length.count(), 300, 2);
}

TEST(ModelSources, ThePartsOfAFileKeepTheirOwnLabelsInAnyOrder) {
  const ScratchFolder folder;
  write_file(folder / "a.csv", beat_table("rr", 20));
  const std::string rest = "a.csv,A,rest,0,120\n";
  const std::string pain = "a.csv,A,pain,150,210\n";
  for (const std::string& rows : {rest + pain, pain + rest}) {
    const Dataset data = gather_pain(folder, rows).data;
    ASSERT_EQ(data.examples.size(), 3U);
    for (const Example& example : data.examples)
      EXPECT_EQ(data.levels[example.level].name, example.start == 150s ? "pain" : "rest");
  }
}

TEST(ModelSources, ACopyOfAFileIsRefused) {
  const ScratchFolder folder;
  write_file(folder / "a.csv", beat_table("rr", 20));
  write_file(folder / "b.csv", beat_table("rr", 20));
  const std::string rows = "a.csv,A,rest,,\nb.csv,A,pain,,\n";
  EXPECT_TRUE(fails_with([&] { gather_pain(folder, rows); }, "the very same signal"));
  write_file(folder / "b.csv", beat_table("rr", 30));
  EXPECT_EQ(gather_pain(folder, rows).data.levels.size(), 2U);
}

}  // namespace
}  // namespace capnolab
