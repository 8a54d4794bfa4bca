#include "orchestrator/calibration/steady_signal.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace capnolab {
namespace {

TEST(SteadySignal, WaitsOutASlowApproachThoughEachSampleIsNoisierThanTheTolerance) {
  SteadySignal signal(Hertz{50}, Volts{0.005});
  int samples = 0;
  for (; !signal.settled() && samples < 10000; ++samples) {
    signal.push(Volts{2.5 * (1 - std::exp(-samples / 250.0)) + (samples % 2 == 0 ? 0.02 : -0.02)});
  }
  EXPECT_NEAR(signal.settled().value().value, 2.5, 0.005);
  EXPECT_GT(samples, 35 * 50);
}

TEST(SteadySignal, AMissingSampleStartsTheWaitAgain) {
  SteadySignal signal(Hertz{10}, Volts{0.005});
  for (int sample = 0; sample < 199; ++sample) signal.push(Volts{sample == 95 ? missing : 1});
  EXPECT_FALSE(signal.settled());
  signal.push(Volts{1});
  EXPECT_EQ(signal.settled(), Volts{1});
}

}  // namespace
}  // namespace capnolab
