#include <fmt/core.h>
#include <gtest/gtest.h>

#include "analysis/washout/washout.hpp"
#include "sim/emulators/gas_analyzer.hpp"
#include "sim/suit.hpp"

namespace capnolab {
namespace {

struct Tally {
  std::array<double, 4> breaths{};  // by Lapse
  std::array<double, 4> accepted{};
  double twa_min_sum = 0;

  double accepted_share(sim::Lapse lapse) const {
    return accepted.at(static_cast<std::size_t>(lapse)) / breaths.at(static_cast<std::size_t>(lapse));
  }
  double twa_min() const { return twa_min_sum / accepted[0]; }
};

/// Four minutes at a steady workload, through the analyzer and the analysis.
void record_point(bool poor, double btu_per_hour, std::uint64_t seed, Tally& tally) {
  struct Inspiration {
    Seconds start;
    Seconds end;
    sim::Lapse lapse;
  };
  const Seconds settling = std::chrono::minutes(5);
  const Seconds length = std::chrono::minutes(4);
  sim::Body body(sim::draw_participant(seed), seed);
  body.set_work(Watts{btu_per_hour * find_unit("BTU/h").value().in_base});
  sim::Suit suit(poor, seed, 0.15);
  sim::GasAnalyzer analyzer;
  sim::Random random(seed, "noise");
  std::vector<double> pco2;
  std::vector<Inspiration> truth;
  bool inspiring = true;
  for (int tick = 0; body.time() < settling + length; ++tick) {
    body.step(suit.inspired());
    suit.step(body);
    analyzer.draw(suit.at_probe());
    if (body.time() < settling) continue;
    const Seconds seen = body.time() - settling + sim::GasAnalyzer::transit;
    if (body.lungs().inspiring() && !inspiring) truth.push_back({seen, seen, suit.lapse()});
    inspiring = body.lungs().inspiring();
    if (inspiring && !truth.empty()) truth.back().end = seen;
    const Percent reading = analyzer.cell() + sim::GasAnalyzer::noise * random.normal();
    if (tick % 4 == 0) pco2.push_back(partial_pressure(reading, sim::Suit::pressure).value);
  }

  const Washout washout = analyze_washout(pco2, sim::Suit::pressure);
  ASSERT_EQ(washout.problem, "");
  for (const auto& [start, end, lapse] : truth) {
    if (start < Seconds(2) || end > length - Seconds(3)) continue;
    const auto kind = static_cast<std::size_t>(lapse);
    ++tally.breaths.at(kind);
    for (const auto& breath : washout.breaths) {
      const Seconds middle(static_cast<double>(breath.start + breath.end) / 2 / washout_rate.value);
      if (!breath.accepted() || middle < start || middle > end + Seconds(0.2)) continue;
      ++tally.accepted.at(kind);
      if (lapse == sim::Lapse::none) tally.twa_min_sum += breath.averages.twa_min.value;
      break;
    }
  }
}

Tally record_subjects(bool poor, double btu_per_hour) {
  Tally tally;
  for (std::uint64_t seed = 1; seed <= 12; ++seed) record_point(poor, btu_per_hour, seed, tally);
  fmt::print(
      "{} suit, {:4} BTU/h: minimum TWA {:5.2f} mmHg; accepted: {}/{} clean, {}/{} talking, {}/{} coughs, "
      "{}/{} turns\n",
      poor ? "poor" : "good", btu_per_hour, tally.twa_min(), tally.accepted[0], tally.breaths[0],
      tally.accepted[1], tally.breaths[1], tally.accepted[2], tally.breaths[2], tally.accepted[3],
      tally.breaths[3]);
  return tally;
}

TEST(VirtualSuit, SpoiledBreathsAreRejectedAndCleanOnesAcceptedEvenInAPoorSuit) {
  const std::map<double, double> measured_in_the_emu{{0, 4.75}, {1000, 8.09}, {2000, 11.39}, {3000, 14.36}};
  for (const auto& [workload, twa_min] : measured_in_the_emu) {
    const Tally good = record_subjects(false, workload);
    const Tally poor = record_subjects(true, workload);
    EXPECT_NEAR(good.twa_min(), twa_min, 1);
    EXPECT_GT(poor.twa_min(), 1.8 * good.twa_min());
    EXPECT_GE(good.accepted_share(sim::Lapse::none), 0.9);
    EXPECT_GE(poor.accepted_share(sim::Lapse::none), 0.9);
    for (const auto lapse : {sim::Lapse::talking, sim::Lapse::cough, sim::Lapse::head_turn}) {
      EXPECT_LE(good.accepted_share(lapse), 0.05) << workload << " BTU/h, lapse " << static_cast<int>(lapse);
    }
  }
}

}  // namespace
}  // namespace capnolab
