#include <gtest/gtest.h>

#include <random>

#include "core/clock/clock_filter.hpp"
#include "core/clock/sample_clock.hpp"

namespace capnolab {
namespace {

/// A host that probes the run clock 40 times a second. Times are true seconds.
struct RemoteHost {
  HostTime host(double time) const { return HostTime(from_seconds(offset + time * (1 + drift))); }

  /// The error of the filter after each probe, on the wall, from the least to the greatest.
  std::vector<double> probe_for(double length) {
    std::vector<double> errors;
    for (const double end = now + length; now < end; now += 0.025) {
      const double answered = now + 50e-6 + noise(random) * outward_noise;
      const double heard = answered + 50e-6 + noise(random) * return_noise;
      filter.add(host(now), RunTime(from_seconds(answered * speed)), host(heard));
      errors.push_back(std::abs(to_seconds(filter.to_run(host(heard))) / speed - heard));
    }
    std::sort(errors.begin(), errors.end());
    return errors;
  }

  double drift = 0;
  double outward_noise = 0;
  double return_noise = 0;
  double speed = 1;
  double offset = 86'400;
  double now = 0;
  ClockFilter filter{Pace{speed}};
  std::mt19937 random{1};
  std::exponential_distribution<double> noise{1};
};

TEST(ClockFilter, FindsTheOffsetAndIsSyncedOnlyAfterSeveralProbes) {
  for (const double speed : {1, 30}) {
    RemoteHost remote{.speed = speed};
    remote.probe_for(0.1);
    EXPECT_FALSE(remote.filter.synced());
    EXPECT_LT(remote.probe_for(0.2).back(), 1e-8);
    EXPECT_TRUE(remote.filter.synced());
  }
}

TEST(ClockFilter, FollowsOneHundredPpmOfDrift) {
  for (const double ppm : {100, -100}) {
    RemoteHost remote{ppm * 1e-6, 30e-6, 30e-6};
    remote.probe_for(10);
    EXPECT_LT(remote.probe_for(300).back(), 20e-6);
    EXPECT_NEAR(remote.filter.drift_ppm(), ppm, 1);
  }
}

TEST(ClockFilter, StaysWithinATenthOfAMillisecondUnderNoisyOneSidedDelays) {
  // The plain mean of these probes would be 0.95 ms off.
  RemoteHost remote{100e-6, 100e-6, 2e-3};
  remote.probe_for(10);
  const auto errors = remote.probe_for(300);
  EXPECT_LT(errors[errors.size() * 99 / 100], 100e-6);
}

TEST(ClockFilter, ABurstOfCongestionDoesNotMoveIt) {
  RemoteHost remote{100e-6, 30e-6, 30e-6};
  remote.probe_for(60);
  remote.return_noise = 0.2;
  EXPECT_LT(remote.probe_for(20).back(), 50e-6);
}

TEST(ClockFilter, StartsAfreshWhenTheClockJumps) {
  for (const double jump : {-30.0, 0.05}) {
    RemoteHost remote{100e-6, 30e-6, 30e-6};
    remote.probe_for(60);
    remote.offset += jump;
    remote.probe_for(0.05);
    EXPECT_FALSE(remote.filter.synced());
    remote.probe_for(1);
    EXPECT_TRUE(remote.filter.synced());
    EXPECT_LT(remote.probe_for(10).back(), 100e-6);
  }
}

/// A 50 Hz instrument behind an adapter that hands over bursts of 1 to 8 samples, from 1 ms late upwards.
struct Sampler {
  /// The worst error of a stamp, in seconds. Nothing can arrive before `held_until`.
  double run(double length, double held_until = 0) {
    double worst = 0;
    for (const double end = taken + length; taken < end;) {
      const std::size_t frames = 1 + random() % 8;
      const double first = taken;
      taken += static_cast<double>(frames) * period;
      arrival = std::max({arrival, held_until, taken - period + 0.001 + 0.005 * noise(random)});
      const auto stamp = clock.stamp(RunTime(from_seconds(arrival)), frames);

      EXPECT_NEAR(stamp.period_ns, 20e6, 2.1e6);
      if (next) {
        EXPECT_TRUE(stamp.after_break ? stamp.first >= *next : stamp.first == *next);
      }
      next = stamp.first + Duration(std::llround(stamp.period_ns * static_cast<double>(frames)));
      if (stamp.after_break) breaks.push_back(first);
      worst = std::max(worst, std::abs(to_seconds(stamp.first) - first));
    }
    return worst;
  }

  double period = 0.02;
  double taken = 100;
  double arrival = 0;
  SampleClock clock{Hertz{50}, Pace{}};
  std::optional<RunTime> next;
  std::vector<double> breaks;
  std::mt19937 random{1};
  std::exponential_distribution<double> noise{1};
};

TEST(SampleClock, BurstsAreTimedByTheirCountNotTheirArrival) {
  Sampler sampler;
  sampler.run(10);
  EXPECT_LT(sampler.run(300), 0.002);
  EXPECT_TRUE(sampler.breaks.empty());
}

TEST(SampleClock, ACrystalThatIsOffDoesNotAddUpOverAnHour) {
  for (const double ppm : {100, -100}) {
    Sampler sampler{0.02 * (1 + ppm * 1e-6)};
    sampler.run(60);
    EXPECT_LT(sampler.run(3600), 0.002);
    EXPECT_TRUE(sampler.breaks.empty());
  }
}

TEST(SampleClock, AStallThatLosesNothingIsNoBreakAndMovesNoSample) {
  for (const double stall : {0.5, 3.0, 10.0}) {
    Sampler sampler;
    sampler.run(60);
    EXPECT_LT(sampler.run(60, sampler.taken + stall), 0.002);
    EXPECT_TRUE(sampler.breaks.empty());
  }
}

TEST(SampleClock, AnUnannouncedLossIsMarkedWithinSevenSecondsAndTimeIsRightAgain) {
  for (const double lost : {0.4, 1.0, 30.0}) {
    Sampler sampler;
    sampler.run(60);
    const double resumed = sampler.taken += lost;
    sampler.run(15);
    ASSERT_EQ(sampler.breaks.size(), 1U);
    EXPECT_LT(sampler.breaks[0] - resumed, 7);
    EXPECT_LT(sampler.run(60), 0.002);
  }
}

TEST(SampleClock, AnAnnouncedLossIsMarkedAtOnceAndTimeNeverRunsBackwards) {
  for (const double lost : {0.0, 2.0}) {
    Sampler sampler;
    sampler.run(60);
    const double resumed = sampler.taken += lost;
    sampler.clock.interrupt();
    EXPECT_LT(sampler.run(10), 0.03);
    EXPECT_EQ(sampler.breaks, std::vector{resumed});
  }
}

}  // namespace
}  // namespace capnolab
