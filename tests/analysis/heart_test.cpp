#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "analysis/acoustic/vitals.hpp"
#include "analysis/heart/hrv.hpp"
#include "analysis/models/logistic.hpp"
#include "analysis/signal/lomb_scargle.hpp"

namespace capnolab {
namespace {

using Values = std::vector<double>;

/// An interval that is given as negative passes unrecorded.
std::vector<BeatInterval> screened(const Values& lengths) {
  std::vector<BeatInterval> intervals;
  Seconds time{};
  for (const double ms : lengths) {
    time += Seconds(std::abs(ms) / 1000);
    if (ms > 0) intervals.push_back({time, ms});
  }
  return screen_intervals(intervals);
}

Values steady(std::size_t count, double ms, Values before = {}) {
  before.insert(before.end(), count, ms);
  return before;
}

TEST(Intervals, AnEarlyBeatSpoilsTwoAndAMissedBeatOne) {
  const auto intervals = screened({800, 810, 790, 800, 805, 500, 1100, 800, 795, 1600, 800, 810});
  std::string kinds;
  for (const BeatInterval& each : intervals)
    kinds += enum_names(each.kind).at(static_cast<std::size_t>(each.kind))[0];
  EXPECT_EQ(kinds, "nnnnneenndnn");
  EXPECT_FALSE(intervals[7].follows);
  EXPECT_TRUE(intervals[8].follows);
}

TEST(Intervals, AnEarlyBeatIsFlaggedBesideAGap) {
  EXPECT_EQ(screened({800, 810, 790, 800, 805, 800, 535, -1050, 800})[6].kind, IntervalKind::ectopic);
  EXPECT_EQ(screened({800, 810, 790, 800, 805, 800, -535, 1050, 800})[6].kind, IntervalKind::ectopic);
}

TEST(Intervals, ANewRateSoonCountsAsNormal) {
  const auto intervals = screened(steady(30, 500, steady(20, 1000)));
  EXPECT_TRUE(std::all_of(intervals.end() - 22, intervals.end(),
                          [](const BeatInterval& each) { return each.kind == IntervalKind::normal; }));
}

TEST(Hrv, NoDifferenceIsTakenAcrossAGap) {
  Values lengths = steady(30, 800);
  lengths.push_back(-850);
  const HrvEpoch broken = measure_epoch(screened(steady(40, 900, lengths)), {});
  EXPECT_EQ(broken["rmssd_ms"], 0);
  EXPECT_GT(broken["sdrr_ms"], 40);
  EXPECT_EQ(measure_epoch(screened(steady(40, 900, steady(31, 800))), {})["drr_max_ms"], 100);
}

TEST(Hrv, ASwingWithTheBreathHasItsPowerAndItsRate) {
  Values lengths;
  for (double time = 0; time < 61; time += lengths.back() / 1000)
    lengths.push_back(800 + 40 * std::sin(2 * std::numbers::pi * 0.25 * time));
  const HrvEpoch epoch = measure_epoch(screened(lengths), {});
  EXPECT_EQ(epoch.features.size(), 46U);
  EXPECT_NEAR(epoch["hf_power_ms2"], 40 * 40 / 2.0, 40);
  EXPECT_NEAR(epoch["hf_peak_hz"], 0.25, 0.005);
  EXPECT_NEAR(epoch["breath_rate_mean_per_min"], 15, 0.5);
}

TEST(Hrv, AMinuteThatIsMostlyMissingHasNoFeatures) {
  const HrvEpoch epoch = measure_epoch(screened(steady(29, 1000)), {});
  EXPECT_NE(epoch.reason, "");
  EXPECT_TRUE(std::all_of(epoch.features.begin(), epoch.features.end(),
                          [](double value) { return std::isnan(value); }));
}

constexpr Hertz sensor_rate{1000};

Values pulses(double bpm, double delay_s, double noise) {
  std::mt19937 random(static_cast<unsigned>(1000 * delay_s));
  Values samples(12'000);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double since = std::remainder(static_cast<double>(i) / sensor_rate.value - delay_s, 60 / bpm);
    samples[i] = std::exp(-std::pow(since / 0.05, 2)) + noise * std::normal_distribution<>()(random);
  }
  return samples;
}

std::vector<HeartWindow> windows_of(const AcousticSetup& setup, const std::vector<Values>& sensors,
                                    std::size_t block = 12'000) {
  AcousticVitals vitals(setup, sensor_rate);
  std::vector<HeartWindow> windows;
  for (std::size_t at = 0; at < sensors[0].size(); at += block) {
    for (std::size_t i = 0; i < sensors.size(); ++i) {
      for (auto& window : vitals.push(i, std::span(sensors[i]).subspan(at, block)).heart)
        windows.push_back(window);
    }
  }
  return windows;
}

TEST(EvenPeriodogram, AgreesWithTheSumsTakenOneByOne) {
  Values values = pulses(77, 0.1, 0.3);
  values.resize(1234);
  Values times(values.size());
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = static_cast<double>(i) / sensor_rate.value;
  const FrequencyGrid grid{{0.5}, {0.25}, 100};
  const Values slow = lomb_scargle(times, values, grid);
  const Values fast = EvenPeriodogram(sensor_rate, values.size(), grid).lomb_scargle(values);
  for (std::size_t i = 0; i < grid.count; ++i) EXPECT_NEAR(fast.at(i) / slow[i], 1, 1e-4) << i;
}

TEST(Acoustic, BothPeriodogramsFindAPulseAcrossTheRange) {
  for (const Periodogram periodogram : {Periodogram::lomb_scargle, Periodogram::stft}) {
    for (const double bpm : {56, 80, 125, 168, 195}) {
      const auto windows = windows_of({{{"wrist"}}, periodogram}, {pulses(bpm, 0.3, 0.1)});
      EXPECT_EQ(windows.size(), 29U);
      for (const HeartWindow& window : windows) ASSERT_NEAR(window.bpm, bpm, 2) << window.reason;
    }
  }
}

TEST(Acoustic, ASlowPulseNeedsAWiderRangeAndIsNeverDoubled) {
  const Values slow = pulses(44, 0.3, 0.05);
  for (const HeartWindow& window : windows_of({{{"wrist"}}}, {slow}))
    EXPECT_TRUE(std::isnan(window.bpm)) << window.bpm;
  for (const HeartWindow& window :
       windows_of({.sensors = {{"wrist"}}, .heart_rates = widest_heart_rates}, {slow}))
    EXPECT_NEAR(window.bpm, 44, 1);
}

TEST(Acoustic, APulseAboveTheRangeIsNeverHalved) {
  for (const HeartWindow& window : windows_of({{{"wrist"}}}, {pulses(215, 0.3, 0.05)}))
    EXPECT_TRUE(std::isnan(window.bpm)) << window.bpm;
}

TEST(Acoustic, TheCleanestStillSensorIsUsedWhateverTheBlocks) {
  const AcousticSetup setup{.sensors = {{"neck", SensorKind::pulse, 1.5}, {"wrist", SensorKind::pulse, 1.5}},
                            .transit = std::pair(0, 1)};
  std::vector sensors{pulses(70, 0.3, 0.2), pulses(70, 0.383, 0.01)};
  const Values knocks = pulses(130, 0, 0.1);
  std::transform(knocks.begin(), knocks.begin() + 2000, sensors[1].begin() + 10'000,
                 [](double knock) { return 9 * knock; });
  const auto windows = windows_of(setup, sensors);
  EXPECT_EQ(windows.front().sensor, "wrist");
  EXPECT_NEAR(windows.front().transit.count(), 0.083, 0.003);
  EXPECT_LT(windows.front().activity.value, 100);
  EXPECT_EQ(windows.back().sensor, "neck");
  EXPECT_TRUE(std::isnan(windows.back().transit.count()));
  EXPECT_GT(windows.back().activity.value, 100);

  const auto in_blocks = windows_of(setup, sensors, 3);
  ASSERT_EQ(in_blocks.size(), windows.size());
  for (std::size_t i = 0; i < windows.size(); ++i) EXPECT_EQ(in_blocks[i].bpm, windows[i].bpm);
}

TEST(Acoustic, SwappedSensorsGiveNoTransitTimeAndADeadOneNoActivity) {
  const AcousticSetup setup{.sensors = {{"neck", SensorKind::pulse, 1.5}, {"wrist", SensorKind::pulse, 1.5}},
                            .transit = std::pair(0, 1)};
  EXPECT_TRUE(
      std::isnan(windows_of(setup, {pulses(70, 0.383, 0.01), pulses(70, 0.3, 0.01)}).back().transit.count()));
  const HeartWindow dead = windows_of(setup, {Values(12'000, 0.2), Values(12'000, missing)}).back();
  EXPECT_TRUE(std::isnan(dead.activity.value));
  EXPECT_NE(dead.reason.find("flat"), std::string::npos);
}

TEST(Smote, FillsTheSmallerClassFromBetweenItsOwnNeighbours) {
  TwoClasses rows{std::vector(100, Values{50, 50}), {}};
  for (const double x : {0, 1, 2, 3, 4, 5, 100, 101, 102, 103, 104, 105}) rows.positive.push_back({x, 2 * x});
  balance(rows, 1);
  ASSERT_EQ(rows.positive.size(), 100U);
  for (const Values& row : rows.positive) {
    EXPECT_NEAR(row[1], 2 * row[0], 1e-9);
    EXPECT_TRUE(row[0] <= 5 || row[0] >= 100);
  }
  EXPECT_NE(rows.positive.back()[0], std::round(rows.positive.back()[0]));
}

}  // namespace
}  // namespace capnolab
