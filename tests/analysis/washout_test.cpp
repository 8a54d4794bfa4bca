#include "analysis/washout/washout.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <functional>
#include <random>

#include "analysis/statistics/estimate.hpp"
#include "analysis/washout/change_points.hpp"

namespace capnolab {
namespace {

constexpr MmHg suit{982};

double scatter_left_by(std::span<const double> trace, std::vector<std::size_t> cuts) {
  cuts.push_back(trace.size());
  double total = 0;
  std::size_t from = 0;
  for (const std::size_t to : cuts) {
    double mean = 0;
    for (std::size_t i = from; i < to; ++i) mean += trace[i] / static_cast<double>(to - from);
    for (; from < to; ++from) total += (trace[from] - mean) * (trace[from] - mean);
  }
  return total;
}

TEST(ChangePoints, EqualThoseOfABruteForceSearch) {
  std::mt19937 random(5);
  std::normal_distribution<double> noise;
  for (int trial = 0; trial < 120; ++trial) {
    std::vector<double> trace(2 + trial % 12);
    for (std::size_t i = 0; i < trace.size(); ++i)
      trace[i] = noise(random) + (trial % 2 == 0 ? 0 : static_cast<double>(i / 3 % 2) * 8);
    std::vector<std::vector<std::size_t>> best(trace.size());
    for (unsigned choice = 1; choice < 1U << (trace.size() - 1); ++choice) {
      std::vector<std::size_t> cuts;
      for (std::size_t i = 1; i < trace.size(); ++i) {
        if ((choice >> (i - 1) & 1U) != 0) cuts.push_back(i);
      }
      auto& rival = best[cuts.size()];
      if (rival.empty() || scatter_left_by(trace, cuts) < scatter_left_by(trace, rival)) rival = cuts;
    }
    for (std::size_t count = 0; count < trace.size(); ++count)
      ASSERT_EQ(place_change_points(trace, count), best[count]) << trial << " " << count;
  }
}

TEST(ChangePoints, AreFoundWhenManyPlacingsTie) {
  const std::vector<double> square{0, 0, 5, 5, 0, 0, 5, 5, 0, 0};
  EXPECT_EQ(place_change_points(square, 4), (std::vector<std::size_t>{2, 4, 6, 8}));
  EXPECT_NEAR(scatter_left_by(square, place_change_points(square, 6)), 0, 1e-9);
  EXPECT_NEAR(scatter_left_by(square, place_change_points(square, 3)), 25, 1e-9);
  EXPECT_EQ(place_change_points(std::vector<double>(9, 1), 3).size(), 3);
}

TEST(Washout, ReproducesTable4) {
  for (const auto& [pressure, fraction, dry] :
       {std::tuple{982, 0.016, 15.7}, {760, 0.021, 16.0}, {222, 0.0857, 19.0}}) {
    const MmHg total{static_cast<double>(pressure)};
    const MmHg pco2 = partial_pressure({100 * fraction}, total);
    EXPECT_NEAR(pco2.value, dry, 0.05);
    EXPECT_NEAR(inspired_pco2(pco2, total).value, 15.0, 0.05);
  }
}

TEST(Washout, GivesTheTwasWorkedByHand) {
  // The area is 30/2 + (20 + 10 + 7 x 4) + 4 + 4 + 4/2 = 83 over 12 intervals. Scaled, the nine samples in
  // brackets give 20 + 9.5 + 4 x 1.88 = 37.02 in place of 58, and subtracted they leave 20.98.
  const std::vector<double> trace{99, 30, 20, 10, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 99};
  const InspiredAverages averages = average_inspiration(trace, 1, 13);
  EXPECT_DOUBLE_EQ(averages.twa_max.value, 83.0 / 12);
  EXPECT_DOUBLE_EQ(averages.twa_min.value, 62.02 / 12);
  EXPECT_DOUBLE_EQ(averages.twa_min_subtracted.value, 45.98 / 12);
}

/// Ten breaths of 200 samples. Each peaks at its sample 99, falls for 5, lies at `floor`, and rises from 189.
std::vector<double> breathing(
    double floor, const std::function<double(int)>& fifth = [](int) { return 0; }) {
  std::vector<double> trace;
  for (int i = 0; i < 2050; ++i) {
    const int at = i % 200;
    const double height = at < 100   ? 0.9 + at / 990.0
                          : at < 105 ? (104 - at) / 5.0
                          : at < 190 ? 0
                                     : (at - 189) * 0.09;
    trace.push_back(floor + (40 - floor) * height + (i / 200 == 4 ? fifth(at) : 0));
  }
  return trace;
}

TEST(Washout, BoundsAnInspirationFromAfterThePeakToBeforeTheRise) {
  const Washout washout = analyze_washout(breathing(2), suit);
  ASSERT_EQ(washout.breaths.size(), 10);
  for (std::size_t i = 0; i < 10; ++i) {
    const WashoutBreath& breath = washout.breaths[i];
    EXPECT_EQ(std::pair(breath.start, breath.end), std::pair(200 * i + 100, 200 * i + 189));
    EXPECT_TRUE(breath.accepted()) << breath.reason;
    EXPECT_NEAR(breath.averages.twa_max.value, 2 + 38 * (0.4 + 0.6 + 0.4 + 0.2) / 89, 1e-9);
  }
  EXPECT_EQ(washout.breaths[3].knee, 599);
}

TEST(Washout, EachPhaseRejectsItsOwnFault) {
  const std::vector<std::pair<Rejection, std::function<double(int)>>> faults{
      {Rejection::falling_expiration,
       [](int at) {
         return at < 5 || at > 103 ? 0
                : at < 100         ? -(at - 5) * 0.12 + (at == 99 ? 0.3 : 0)
                                   : -11.3 * (104 - at) / 5;
       }},
      {Rejection::uneven_plateau, [](int at) { return 2 * std::exp(-std::pow((at - 140) / 8.0, 2)); }},
      {Rejection::false_end, [](int at) {
         return at < 180   ? 0
                : at < 186 ? (at - 179) * 1.5
                : at < 190 ? 9 - (at - 185) * 0.5
                           : (199 - at) * 0.7;
       }}};
  for (const auto& [expected, fault] : faults) {
    const Washout washout = analyze_washout(breathing(2, fault), suit);
    ASSERT_EQ(washout.breaths.size(), 10);
    for (std::size_t i = 0; i < 10; ++i) {
      EXPECT_EQ(washout.breaths[i].rejection, i == 4 ? expected : Rejection::none)
          << i << washout.breaths[i].reason;
    }
  }
}

TEST(Washout, AHighOrSlowlyFallingPlateauIsNotRejected) {
  std::vector<double> trace = breathing(22);
  for (std::size_t i = 0; i < trace.size(); ++i) {
    if (const auto at = static_cast<double>(i % 200); at >= 100 && at < 190)
      trace[i] = 22 + 17 * std::exp((100 - at) / 25) - 17 * std::exp(-89.0 / 25);
  }
  const Washout washout = analyze_washout(trace, suit);
  ASSERT_EQ(washout.breaths.size(), 10);
  for (const auto& breath : washout.breaths) EXPECT_TRUE(breath.accepted()) << breath.reason;
}

TEST(Washout, ABumpInTheDownstrokeIsRejected) {
  std::vector<double> trace;
  for (int breath = 0; breath < 8; ++breath) {
    for (int i = 0; i < 120; ++i) trace.push_back(45 - 40 * std::exp(-i / 4.0) + i / 100.0);
    for (int i = 1; i <= 80; ++i)
      trace.push_back(5 + 41 * std::exp(-i / 3.0) +
                      (breath == 3 ? 14 * std::exp(-std::pow((i - 13) / 2.5, 2)) : 0));
  }
  const Washout washout = analyze_washout(trace, suit);
  ASSERT_EQ(washout.breaths.size(), 7U);
  for (std::size_t i = 0; i < 7; ++i)
    EXPECT_EQ(washout.breaths[i].rejection, i == 3 ? Rejection::uneven_plateau : Rejection::none) << i;
  EXPECT_EQ(washout.caution, "");
  for (double& sample : trace) sample /= 2;
  EXPECT_NE(analyze_washout(trace, suit).caution.find("peak at 23 mmHg"), std::string::npos);
}

TEST(Washout, NoBreathSpansAGap) {
  const Washout washout = analyze_washout(breathing(2, [](int at) { return at == 140 ? missing : 0; }), suit);
  ASSERT_EQ(washout.breaths.size(), 9);
  EXPECT_EQ(washout.breaths[4].start, 1100);
}

TEST(Washout, AnUnusableTraceGivesItsCauseAndNoNumber) {
  const auto scaled = [](double factor) {
    auto trace = breathing(2);
    for (double& sample : trace) sample *= factor;
    return trace;
  };
  std::vector<double> noise(3000);
  std::mt19937 random(1);
  for (double& sample : noise) sample = std::normal_distribution<double>(30, 1)(random);
  const std::vector<std::pair<std::vector<double>, std::string>> cases{
      {{}, "empty"},
      {std::vector<double>(900, missing), "empty"},
      {std::vector<double>(900, 0), "flat"},
      {std::vector<double>(900, 38), "flat"},
      {std::vector<double>(100, 5), "too short"},
      {scaled(9.82), "wrongly scaled"},
      {scaled(1 / 7.5), "wrongly scaled"},
      {scaled(0.01), "wrongly scaled"},
      {scaled(-1), "wrongly scaled"},
      {noise, "no breathing"}};
  for (const auto& [trace, cause] : cases) {
    const Washout washout = analyze_washout(trace, suit);
    EXPECT_NE(washout.problem.find(cause), std::string::npos) << cause << ": " << washout.problem;
    EXPECT_TRUE(washout.breaths.empty());
  }
}

TEST(Washout, OtherRatesKeepTheirTimesWhenResampled) {
  for (const double rate : {20.0, 100.0, 300.0, 333.0}) {
    std::vector<double> ramp(static_cast<std::size_t>(2 * rate) + 1);
    for (std::size_t i = 0; i < ramp.size(); ++i) ramp[i] = static_cast<double>(i) / rate;
    const auto resampled = resample_for_washout(ramp, {rate});
    ASSERT_EQ(resampled.size(), 101) << rate;
    for (std::size_t i = 1; i < 100; ++i)
      ASSERT_NEAR(resampled[i], static_cast<double>(i) / 50, 1e-4) << rate;
  }
}

TEST(Estimate, FollowsStudentsT) {
  // With two degrees of freedom the distribution function is 1/2 + t / (2 sqrt(2 + t^2)).
  const Estimate estimate = estimate_mean(std::vector<double>{10, 12, 14});
  const auto by_formula = [](double t) { return 0.5 + t / (2 * std::sqrt(2 + t * t)); };
  EXPECT_DOUBLE_EQ(estimate.deviation, 2);
  EXPECT_NEAR(by_formula(estimate.precision / (2 / std::sqrt(3))), 0.975, 1e-12);
  EXPECT_NEAR(probability_mean_below(estimate, 15), by_formula(3 / (2 / std::sqrt(3))), 1e-12);
  EXPECT_NEAR(probability_next_below(estimate, 15), by_formula(3 / (2 * std::sqrt(4.0 / 3))), 1e-12);
  EXPECT_TRUE(std::isnan(probability_mean_below(estimate_mean(std::vector<double>{10}), 15)));
}

}  // namespace
}  // namespace capnolab
