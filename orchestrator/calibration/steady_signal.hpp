#pragma once

#include <deque>
#include <optional>

#include "core/units.hpp"

namespace capnolab {

/// Says when a signal has settled: its means over each of the last ten seconds lie within a tolerance.
class SteadySignal {
 public:
  static constexpr std::size_t seconds_needed = 10;

  SteadySignal(Hertz rate, Volts tolerance) : rate_(rate), tolerance_(tolerance) {}

  /// A missing sample starts the wait again.
  void push(Volts sample);

  Volts latest() const { return means_.empty() ? Volts{missing} : means_.back(); }
  std::size_t seconds_steady() const { return means_.size(); }
  /// The mean over those ten seconds.
  std::optional<Volts> settled() const;

 private:
  Hertz rate_;
  Volts tolerance_;
  Volts sum_;
  double count_ = 0;
  std::deque<Volts> means_;
};

}  // namespace capnolab
