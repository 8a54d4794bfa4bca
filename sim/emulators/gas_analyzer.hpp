#pragma once

#include <array>

#include "sim/body/body.hpp"

namespace capnolab::sim {

/// A CD-3A at the end of a sample line.
class GasAnalyzer {
 public:
  static constexpr int ticks_in_transit = 60;
  static constexpr Seconds transit = Body::tick * ticks_in_transit;
  static constexpr Percent noise{0.006};  // the SD of one reading

  /// Draws gas for one tick.
  void draw(Percent gas) {
    Percent& slot = sample_line_.at(oldest_);
    cell_.value = follow(cell_.value, slot.value, Body::tick, Seconds(0.06));
    slot = gas;
    oldest_ = (oldest_ + 1) % sample_line_.size();
  }

  Percent cell() const { return cell_; }

 private:
  std::array<Percent, ticks_in_transit> sample_line_{};
  std::size_t oldest_ = 0;
  Percent cell_;
};

}  // namespace capnolab::sim
