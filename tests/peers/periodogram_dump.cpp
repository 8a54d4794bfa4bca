// Reads "seconds value" pairs, and prints our Lomb-Scargle periodogram on the grid FIRST STEP COUNT.

#include <fmt/core.h>

#include <iostream>
#include <string>
#include <vector>

#include "analysis/signal/lomb_scargle.hpp"

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  std::vector<double> times;
  std::vector<double> values;
  for (double time = 0, value = 0; std::cin >> time >> value;) {
    times.push_back(time);
    values.push_back(value);
  }
  for (const double power : capnolab::lomb_scargle(
           times, values, {{std::stod(argv[1])}, {std::stod(argv[2])}, std::stoul(argv[3])}))
    fmt::print("{}\n", power);
}
