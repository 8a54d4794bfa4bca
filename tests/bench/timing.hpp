#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <exception>
#include <functional>
#include <string>
#include <vector>

#include "core/time.hpp"

namespace capnolab {

/// The same in every process of one time namespace.
inline double monotonic_s() { return to_seconds(HostClock::now().time_since_epoch()); }

inline void print_values(const std::vector<double>& values) {
  fmt::print("{{\"values\": [{}]}}\n", fmt::join(values, ", "));
}

using Words = std::vector<std::string>;

/// The main() of a benchmark, which gets the words after its name.
inline int run_benchmark(int count, char** words, const std::function<void(const Words&)>& measure) try {
  measure({words + 1, words + count});
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s: %s\n", words[0], error.what());
  return 1;
}

}  // namespace capnolab
