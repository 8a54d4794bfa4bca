#pragma once

#include <random>
#include <utility>
#include <vector>

namespace capnolab {

/// Unlike std::shuffle, it gives the same order with any standard library.
template <class Value>
void shuffle_portably(std::vector<Value>& values, std::mt19937_64& random) {
  for (std::size_t left = values.size(); left > 1; --left)
    std::swap(values[left - 1], values[random() % left]);
}

}  // namespace capnolab
