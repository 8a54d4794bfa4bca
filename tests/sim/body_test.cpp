#include "sim/body/body.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <numeric>
#include <vector>

#include "sim/body/breath_sound.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab::sim {
namespace {

using Levels = std::array<double, 4>;
constexpr Levels co2_levels{1.0, 2.5, 4.0, 5.5};

// The exposure study's second task and second reading period: Tables 1a, 1b, 2a and 2b.
constexpr Levels task_rise{5.54, 8.92, 13.20, 14.46};
constexpr Levels task_rise_sd{4.24, 4.39, 4.98, 8.62};
constexpr Levels reading_rise{4.71, 8.35, 12.26, 16.29};
constexpr Levels reading_rise_sd{3.92, 4.68, 5.03, 6.44};
constexpr Levels task_bpm{80.46, 79.23, 82.18, 88.56};
constexpr Levels reading_bpm{78.25, 78.40, 80.32, 85.31};

Gas in_air(double co2) { return {{co2}, oxygen_in_air * (1 - co2 / 100)}; }

double mean(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double spread(std::vector<double> values) {
  const double centre = mean(values);
  for (double& value : values) value = (value - centre) * (value - centre);
  return std::sqrt(mean(values));
}

/// A minute of air, then each level for 15 minutes with 5 minutes of air after it, sampled once a second.
class Study {
 public:
  Study(const Participant& person, std::uint64_t seed, int steps_per_second = 1) {
    Physiology physiology(person, seed);
    for (int second = 0; second < start(4); ++second) {
      const bool exposed = second >= start(0) && (second - start(0)) % 1200 < 900;
      const Gas gas = in_air(exposed ? co2_levels.at((second - start(0)) / 1200) : 0);
      for (int i = 0; i < steps_per_second; ++i) physiology.step(Seconds(1.0 / steps_per_second), gas);
      tcpco2.push_back(physiology.vitals().tcpco2.value);
      bpm.push_back(60 * physiology.vitals().heart_rate.value);
      spo2.push_back(physiology.vitals().spo2.value);
    }
    baseline = mean({tcpco2.begin() + start(1) - 30, tcpco2.begin() + start(1)});
  }

  static int start(int level) { return 60 + 1200 * level; }
  static double task(const std::vector<double>& signal, int level) {
    return mean({signal.begin() + start(level) + 540, signal.begin() + start(level) + 660});
  }
  static double reading(const std::vector<double>& signal, int level) {
    return mean({signal.begin() + start(level) + 720, signal.begin() + start(level) + 900});
  }
  double peak() const { return *std::max_element(tcpco2.begin(), tcpco2.end()); }

  std::vector<double> tcpco2;
  std::vector<double> bpm;
  std::vector<double> spo2;
  double baseline = 0;
};

TEST(Physiology, TypicalParticipantFollowsTheStudyWithAnySeed) {
  const Participant typical = load_participant("typical");
  double worst = 0;
  double worst_bpm = 0;
  double highest_rise = 0;
  double highest = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Study study(typical, seed);
    for (int level = 0; level < 4; ++level) {
      worst =
          std::max({worst, std::abs(Study::task(study.tcpco2, level) - study.baseline - task_rise[level]),
                    std::abs(Study::reading(study.tcpco2, level) - study.baseline - reading_rise[level])});
      worst_bpm = std::max({worst_bpm, std::abs(Study::task(study.bpm, level) - task_bpm[level]),
                            std::abs(Study::reading(study.bpm, level) - reading_bpm[level])});
    }
    highest_rise = std::max(highest_rise, study.peak() - study.baseline);
    highest = std::max(highest, study.peak());
    EXPECT_GT(*std::min_element(study.tcpco2.begin(), study.tcpco2.end()), 30);
    EXPECT_GT(*std::min_element(study.spo2.begin(), study.spo2.end()), 95.5);
  }
  std::printf("typical: worst error %.2f mmHg and %.1f bpm, highest rise %.1f, highest value %.1f\n", worst,
              worst_bpm, highest_rise, highest);
  EXPECT_LT(worst, 2);
  EXPECT_LT(worst_bpm, 6);
  EXPECT_LT(highest_rise, 17.5);
  EXPECT_LT(highest, 60);
}

TEST(Physiology, RetainerMeetsTheLimitOnRiseInTheLastExposure) {
  const Participant retainer = load_participant("retainer");
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Study study(retainer, seed);
    EXPECT_GT(study.peak() - study.baseline, 24);
    const auto stop = std::find_if(study.tcpco2.begin(), study.tcpco2.end(),
                                   [&](double value) { return value > study.baseline + 20; });
    EXPECT_NEAR(static_cast<double>(stop - study.tcpco2.begin() - Study::start(3)), 300, 60);
    EXPECT_LT(study.baseline + 20, 63) << "the absolute limit must not come first";
  }
}

TEST(Physiology, DrawnParticipantsSpreadLikeTheStudy) {
  std::array<std::vector<double>, 4> tasks;
  std::array<std::vector<double>, 4> readings;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    const Study study(draw_participant(seed), seed);
    for (int level = 0; level < 4; ++level) {
      tasks[level].push_back(Study::task(study.tcpco2, level) - study.baseline);
      readings[level].push_back(Study::reading(study.tcpco2, level) - study.baseline);
    }
  }
  for (int level = 0; level < 4; ++level) {
    std::printf("drawn, %.1f %%: task %.1f (SD %.1f), reading %.1f (SD %.1f)\n", co2_levels[level],
                mean(tasks[level]), spread(tasks[level]), mean(readings[level]), spread(readings[level]));
    EXPECT_NEAR(mean(tasks[level]), task_rise[level], 2);
    EXPECT_NEAR(mean(readings[level]), reading_rise[level], 2);
    for (const double ratio :
         {spread(tasks[level]) / task_rise_sd[level], spread(readings[level]) / reading_rise_sd[level]}) {
      EXPECT_GT(ratio, 0.75);
      EXPECT_LT(ratio, 1.25);
    }
  }
}

TEST(Physiology, TheStepSizeHardlyMatters) {
  const Study coarse({}, 1, 1);
  const Study fine({}, 1, 4);
  for (int level = 0; level < 4; ++level) {
    EXPECT_NEAR(Study::reading(coarse.tcpco2, level), Study::reading(fine.tcpco2, level), 0.5);
  }
}

TEST(Physiology, SkinReadingsNeverLookFrozen) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Study study({}, seed);
    int same = 0;
    for (std::size_t i = 1; i < study.tcpco2.size(); ++i) {
      same = std::lround(10 * study.tcpco2[i]) == std::lround(10 * study.tcpco2[i - 1]) ? same + 1 : 0;
      ASSERT_LT(same, 20);
    }
  }
}

TEST(Physiology, PureCo2GivesHypoxiaAndNumbersThatStayFinite) {
  Physiology physiology({}, 1);
  for (int second = 0; second < 600; ++second) physiology.step(Seconds(1), in_air(100));
  EXPECT_LT(physiology.vitals().spo2.value, 50);
  EXPECT_GT(physiology.vitals().tcpco2.value, 200);
  for (int second = 0; second < 3600; ++second) physiology.step(Seconds(1), in_air(0));
  EXPECT_NEAR(physiology.vitals().paco2.value, 39, 2);
}

TEST(Participant, TheTypicalFileHoldsTheDefaults) {
  const Study from_file(load_participant("typical"), 1);
  const Study from_defaults({}, 1);
  EXPECT_NEAR(mean(from_file.tcpco2), mean(from_defaults.tcpco2), 1e-9);
  EXPECT_NEAR(mean(from_file.bpm), mean(from_defaults.bpm), 1e-9);
}

TEST(Participant, MistakesAreNamed) {
  const ScratchFolder folder;
  const auto load = [&](const std::string& text) {
    return [&folder, text] {
      write_file(folder / "p.yaml", "version: 1\n" + text);
      load_participant(folder / "p.yaml");
    };
  };
  EXPECT_TRUE(fails_with([] { load_participant("typcal"); }, "did you mean 'typical'"));
  EXPECT_TRUE(fails_with(load("heart_rat: 60 bpm"), "p.yaml:2: unknown key"));
  EXPECT_TRUE(fails_with(load("resting_paco2: 40"), "has no unit"));
  EXPECT_TRUE(fails_with(load("resting_paco2: 40 kPa"), "must be from"));
}

struct Breathing {
  std::vector<double> tidal_volumes;
  std::vector<double> beat_intervals;
  double lowest_co2 = 100;
  double highest_co2 = 0;
};

Breathing watch_five_minutes(Body& body, double co2) {
  Breathing seen;
  double volume = 0;
  for (const Seconds end = body.time() + Seconds(300); body.time() < end;) {
    body.step(in_air(co2));
    const double flow = body.lungs().flow().value;
    if (flow > 0) volume += flow / 60 * Body::tick.count();
    if (flow < 0 && volume > 0) seen.tidal_volumes.push_back(std::exchange(volume, 0));
    if (body.heart().since_beat() < Body::tick)
      seen.beat_intervals.push_back(body.heart().last_interval().count());
    seen.lowest_co2 = std::min(seen.lowest_co2, body.lungs().mask_co2().value);
    seen.highest_co2 = std::max(seen.highest_co2, body.lungs().mask_co2().value);
  }
  return seen;
}

TEST(Body, BreathsAndBeatsVaryAndAddUpToTheSlowModel) {
  Body body({}, 3);
  const Breathing rest = watch_five_minutes(body, 0);
  const auto breaths = static_cast<double>(rest.tidal_volumes.size());
  EXPECT_NEAR(breaths / 5, 13, 1);
  EXPECT_NEAR(mean(rest.tidal_volumes) * breaths / 5, body.vitals().ventilation.value, 0.8);
  EXPECT_NEAR(spread(rest.tidal_volumes) / mean(rest.tidal_volumes), 0.15, 0.08);
  EXPECT_NEAR(60 / mean(rest.beat_intervals), 81, 3);
  EXPECT_NEAR(spread(rest.beat_intervals), 0.035, 0.02);
  EXPECT_NEAR(rest.lowest_co2, 0, 0.01);
  EXPECT_NEAR(body.lungs().end_tidal().value, body.vitals().paco2.value, 2);

  watch_five_minutes(body, 5.5);
  const Breathing exposed = watch_five_minutes(body, 5.5);
  EXPECT_GT(exposed.tidal_volumes.size(), rest.tidal_volumes.size());
  EXPECT_GT(mean(exposed.tidal_volumes), 1.3 * mean(rest.tidal_volumes));
  EXPECT_NEAR(exposed.lowest_co2, 5.5, 0.01);
  EXPECT_NEAR(exposed.highest_co2, 7.9, 0.4);
}

TEST(BreathSound, GrowsWithFlowAndDoesNotClip) {
  BreathSound sound({48000}, 1);
  const auto level = [&](double flow) {
    sound.set_flow({flow});
    std::vector<double> samples(48000);
    for (double& sample : samples) sample = sound.next();
    EXPECT_LT(*std::max_element(samples.begin(), samples.end()), 1);
    return spread(samples);
  };
  EXPECT_GT(level(0), 0);
  EXPECT_GT(level(30), 10 * level(0));
  EXPECT_GT(level(120), 4 * level(30));
}

}  // namespace
}  // namespace capnolab::sim
