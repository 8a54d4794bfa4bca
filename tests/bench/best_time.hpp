#pragma once

#include <algorithm>
#include <cmath>
#include <ctime>

#include "core/units.hpp"

namespace capnolab {

/// The least processor time that the work took in several tries, since a busy machine only ever adds to it.
template <class Work>
Seconds best_time(const Work& work) {
  constexpr int tries = 5;
  Seconds best(HUGE_VAL);
  for (int i = 0; i < tries; ++i) {
    const std::clock_t start = std::clock();
    work();
    best = std::min(best, Seconds(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC));
  }
  return best;
}

}  // namespace capnolab
