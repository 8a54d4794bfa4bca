// The washout analysis, on a trace of six minutes and on one ten times as long.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <stdexcept>

#include "analysis/washout/washout.hpp"
#include "tests/bench/best_time.hpp"

namespace capnolab {
namespace {

/// Breaths of uneven length and depth through a lagging, noisy analyzer.
std::vector<double> breathing(double minutes, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  std::vector<double> trace;
  for (double level = 40; static_cast<double>(trace.size()) < minutes * 60 * washout_rate.value;) {
    const int length = static_cast<int>(std::clamp(200 + 50 * normal(random), 70.0, 400.0));
    const double peak = 39 + 1.5 * normal(random);
    for (int i = 0; i < length; ++i) {
      level += 0.25 * ((i < length * 2 / 5 ? 3 : peak - 3.0 * (length - i) / length) - level);
      trace.push_back(level + 0.1 * normal(random));
    }
  }
  return trace;
}

/// The mean over several traces, since some need more passes than others.
double mean_seconds(double minutes) {
  constexpr unsigned traces = 10;
  Seconds total{};
  for (unsigned seed = 1; seed <= traces; ++seed) {
    const auto trace = breathing(minutes, seed);
    total += best_time([&] {
      if (analyze_washout(trace, {982}).breaths.empty()) throw std::runtime_error("no breath was found");
    });
  }
  return total.count() / traces;
}

}  // namespace
}  // namespace capnolab

int main() try {
  fmt::print("{{\"six_minutes_s\": {}, \"hour_s\": {}}}\n", capnolab::mean_seconds(6),
             capnolab::mean_seconds(60));
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
