#include <gtest/gtest.h>

#include <random>

#include "agents/mental/mental_model.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab {
namespace {

/// A minute of noise on three electrodes, which is louder at heavy work.
std::function<EegSitting()> sitting_of(const std::string& source, Workload load, Hertz rate, unsigned seed) {
  const EegLayout layout{{"F3", "C3", "P3"}, rate, Hertz{50}};
  std::mt19937 random(seed);
  std::normal_distribution noise(0.0, load == Workload::heavy ? 10.0 : 5.0);
  std::vector<double> values(layout.channels.size() * 62 * hop_at(rate));
  for (double& value : values) value = noise(random);
  const auto play = [=](const TakeSegment& take) {
    EegSegmenter(layout).push({{}, Seconds(1 / rate.value), values}, take);
  };
  return [=] {
    return EegSitting{
        .origin = {source}, .layout = layout, .play = play, .periods = {{load, {.end = RunTime(62s)}}}};
  };
}

MentalCalibration calibrate_at(Hertz rate, Workload second_load = Workload::heavy, unsigned second_seed = 2) {
  return calibrate_person(
      {sitting_of("first", Workload::rest, rate, 1), sitting_of("second", second_load, rate, second_seed)},
      [](double) {});
}

TEST(MentalModel, WithNoHighGammaTakesTheSetsThatNeedNone) {
  const MentalModel full = train_mental_model(calibrate_at({250}), {}, 1);
  EXPECT_EQ(full.scorers.at(0).set, "fatigue-2");
  EXPECT_EQ(full.scorers.at(1).set, "stress-3");

  const MentalCalibration slow = calibrate_at({125});
  const MentalModel less = train_mental_model(slow, {}, 1);
  EXPECT_EQ(less.scorers.at(0).set, "fatigue-1");
  EXPECT_EQ(less.scorer_of(MentalState::stress), nullptr);
  EXPECT_TRUE(
      fails_with([&] { train_mental_model(slow, {find_feature_set("fatigue-2")}, 1); }, "over 200 Hz"));
}

TEST(MentalModel, ACopyOfASittingIsRefused) {
  EXPECT_TRUE(fails_with([] { calibrate_at({125}, Workload::rest, 1); },
                         "first and second hold the very same signal"));
}

RecordedEvent picture_event(Duration time, const char* type, std::map<std::string, double> details = {}) {
  details["trial"] = 1;
  return {.time = RunTime(time), .event = {type, "picture", "", "", details}};
}

TEST(PictureTasks, EachKeepsItsOwnTrialsAndEndsTheLast) {
  const std::vector<Period> periods{
      {.step = "step", .end = RunTime(60s)},
      {.step = "step", .task = "faces", .end = RunTime(10s)},
      {.step = "step", .task = "houses", .start = RunTime(20s), .end = RunTime(60s)}};
  const auto tasks = picture_tasks_of(
      {picture_event(1s, "stimulus"), picture_event(2s, "response", {{"correct", 1}, {"reaction_s", 1}}),
       picture_event(6s, "stimulus"), picture_event(15s, "stimulus"), picture_event(21s, "stimulus"),
       picture_event(22s, "response")},
      periods);
  ASSERT_EQ(tasks.size(), 2U);
  ASSERT_EQ(tasks[0].trials.size(), 2U);
  EXPECT_TRUE(tasks[0].trials[0].correct);
  EXPECT_EQ(tasks[0].trials[0].reaction, 1s);
  EXPECT_EQ(tasks[0].trials[0].end, 6s);
  EXPECT_EQ(tasks[0].trials[1].end, 10s);
  EXPECT_EQ(tasks[1].period.task, "houses");
  ASSERT_EQ(tasks[1].trials.size(), 1U);
  EXPECT_EQ(tasks[1].trials[0].end, 33s);
  EXPECT_TRUE(std::isnan(tasks[1].trials[0].reaction.count()))
      << "a response with no time is not an instant one";
}

}  // namespace
}  // namespace capnolab
