#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numbers>
#include <random>

#include "analysis/capnogram/capnogram.hpp"
#include "analysis/flow/flow.hpp"
#include "analysis/sound/level.hpp"

namespace capnolab {
namespace {

constexpr Hertz rate{50};
constexpr double pi = std::numbers::pi;

std::vector<double> sampled(double seconds, const std::function<double(double)>& signal, double noise = 0) {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  std::vector<double> samples(static_cast<std::size_t>(seconds * rate.value));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = signal(static_cast<double>(i) / rate.value) + noise * normal(random);
  }
  return samples;
}

/// Breaths of 4 s. The downstrokes begin at 2 s, 6 s and so on, and the upstrokes 1.5 s later.
double capnogram(double time, double inspired, double expired) {
  const double phase = std::fmod(time + 2, 4);
  const double share = phase < 1.5 ? std::max(0.0, 1 - phase / 0.2) : std::min(1.0, (phase - 1.5) / 0.3);
  return inspired + share * (expired - inspired);
}

double bump(double time, double centre, double width) {
  return std::exp(-std::pow((time - centre) / width, 2));
}

template <class Analysis>
auto breaths_in(std::span<const double> samples, std::size_t block = 1000) {
  Analysis analysis(rate);
  auto breaths = analysis.push({});
  for (std::size_t i = 0; i < samples.size(); i += block) {
    for (const auto& breath : analysis.push(samples.subspan(i, std::min(block, samples.size() - i))))
      breaths.push_back(breath);
  }
  for (const auto& breath : analysis.finish()) breaths.push_back(breath);
  return breaths;
}

TEST(Capnogram, GivesTheTimesAndLevelsOfEachBreath) {
  const auto breaths = breaths_in<CapnogramAnalysis>(sampled(
      41, [](double t) { return capnogram(t, 2, 40); }, 0.1));
  ASSERT_EQ(breaths.size(), 10);
  for (std::size_t i = 0; i < breaths.size(); ++i) {
    const double start = 2 + 4 * static_cast<double>(i);
    EXPECT_NEAR(breaths[i].inspiration_start.count(), start, 0.08);
    EXPECT_NEAR(breaths[i].inspiration_end.value().count(), start + 1.5, 0.08);
    EXPECT_NEAR(breaths[i].end_tidal.value, 40, 0.3);
    EXPECT_NEAR(breaths[i].inspired.value, 2, 0.3);
  }
}

TEST(Capnogram, CleftsAndHumpsAreNotBreaths) {
  const auto trace = sampled(41, [](double t) {
    const double phase = std::fmod(t + 2, 4);
    return capnogram(t, 0, 40) - 10 * bump(phase, 3, 0.15) + 9 * bump(phase, 0.8, 0.15);
  });
  const auto breaths = breaths_in<CapnogramAnalysis>(trace);
  ASSERT_EQ(breaths.size(), 10);
  EXPECT_NEAR(breaths[5].inspiration_start.count(), 22, 0.08);
}

TEST(Capnogram, KeepsEveryBreathThroughAStepInInspiredCo2) {
  const auto trace =
      sampled(81, [](double t) { return t > 21 && t < 61 ? capnogram(t, 35, 42) : capnogram(t, 0, 42); });
  const auto breaths = breaths_in<CapnogramAnalysis>(trace);
  ASSERT_EQ(breaths.size(), 20);
  EXPECT_NEAR(breaths[5].inspired.value, 35, 0.1);
  EXPECT_NEAR(breaths[15].inspired.value, 0, 0.1);
}

TEST(Capnogram, ATraceThatHasTurnedOverIsReadTheRightWayUp) {
  const auto trace = sampled(101, [](double t) {
    return t < 21 ? capnogram(t, 0, 40)
                  : capnogram(t, 53, std::min(60.0, 42 + 1.5 * std::floor((t - 19) / 4)));
  });
  int upside_down = 0;
  for (const auto& breath : breaths_in<CapnogramAnalysis>(trace)) {
    if (breath.inspiration_start < Seconds(21)) continue;
    EXPECT_NEAR(std::fmod(breath.inspiration_start.count(), 4), 2, 0.1) << breath.inspiration_start.count();
    EXPECT_NEAR(breath.inspired.value, 53, 0.1);
    upside_down += breath.end_tidal < breath.inspired ? 1 : 0;
  }
  EXPECT_GE(upside_down, 3);
}

TEST(Capnogram, NoiseAndAFlatLineHaveNoBreaths) {
  for (const double noise : {0.0, 0.3, 1.0}) {
    EXPECT_TRUE(breaths_in<CapnogramAnalysis>(sampled(
                                                  300, [](double) { return 20; }, noise))
                    .empty())
        << noise;
  }
}

TEST(Capnogram, NoBreathSpansAGap) {
  const auto breaths = breaths_in<CapnogramAnalysis>(
      sampled(21, [](double t) { return t > 7 && t < 12 ? missing : capnogram(t, 0, 40); }));
  ASSERT_EQ(breaths.size(), 4);
  EXPECT_FALSE(breaths[1].inspiration_end);
  EXPECT_NEAR(breaths[2].inspiration_start.count(), 14, 0.08);
}

/// A half sine of 1.5 s every 4 s from 1 s, whose area is 0.637 L.
double inspiration(double time) {
  const double phase = std::fmod(time + 3, 4);
  return phase < 1.5 ? 40 * std::sin(pi * phase / 1.5) : 0;
}

TEST(Flow, GivesVolumeRateAndVentilationFromInspirationAlone) {
  const auto breaths = breaths_in<FlowAnalysis>(sampled(40, inspiration));
  ASSERT_EQ(breaths.size(), 10);
  EXPECT_TRUE(std::isnan(breaths[0].rate_per_min));
  EXPECT_NEAR(breaths[9].start.count(), 37, 0.03);
  EXPECT_NEAR(breaths[9].tidal_volume.value, 2 / pi, 0.002);
  EXPECT_NEAR(breaths[9].rate_per_min, 15, 0.05);
  EXPECT_NEAR(breaths[9].minute_ventilation.value, 30 / pi, 0.05);
}

TEST(Flow, CleftsAndHumpsAreNotBreaths) {
  const auto trace = sampled(40, [](double t) {
    const double phase = std::fmod(t + 3, 4);
    return (std::abs(phase - 0.7) < 0.08 ? 0 : inspiration(t)) + 7 * bump(phase, 2.5, 0.15);
  });
  EXPECT_EQ(breaths_in<FlowAnalysis>(trace).size(), 10);
}

TEST(Flow, AnInspirationThatIsCutOffHasNoVolume) {
  const auto breaths = breaths_in<FlowAnalysis>(
      sampled(12, [](double t) { return t > 5.5 && t < 6 ? missing : inspiration(t); }));
  ASSERT_EQ(breaths.size(), 2);
  EXPECT_NEAR(breaths[1].start.count(), 9, 0.03);
}

TEST(Breaths, AreTheSameWhateverTheBlockSize) {
  const auto co2 = sampled(
      60, [](double t) { return capnogram(t, t > 20 ? 33 : 0, 41); }, 0.2);
  const auto flow = sampled(60, inspiration, 0.3);
  const auto summary = [&](std::size_t block) {
    std::vector<double> numbers;
    for (const auto& breath : breaths_in<CapnogramAnalysis>(co2, block)) {
      numbers.insert(numbers.end(),
                     {breath.inspiration_start.count(), breath.end_tidal.value, breath.inspired.value});
    }
    for (const auto& breath : breaths_in<FlowAnalysis>(flow, block)) {
      numbers.insert(numbers.end(), {breath.start.count(), breath.tidal_volume.value});
    }
    return numbers;
  };
  ASSERT_EQ(summary(3000).size(), 15 * 5);
  for (const std::size_t block : {1, 7, 128}) EXPECT_EQ(summary(block), summary(3000));
}

TEST(SoundLevel, MeasuresLevelAndClippingAndCallsSilenceMissing) {
  LevelMeter meter(rate, Seconds(2));
  const auto levels = meter.push(sampled(6, [](double t) {
    return t < 2 ? 0.1 * std::sin(2 * pi * 5 * t) : t < 4 ? 0 : t < 4.5 ? 1 : 0.2;
  }));
  ASSERT_EQ(levels.size(), 3);
  EXPECT_NEAR(levels[0].dbfs, -23.01, 0.01);
  EXPECT_EQ(levels[0].clipped.value, 0);
  EXPECT_TRUE(std::isnan(levels[1].dbfs));
  EXPECT_EQ(levels[2].clipped.value, 25);
}

}  // namespace
}  // namespace capnolab
