#pragma once

#include <deque>

#include "core/bus/message.hpp"

namespace capnolab {

/// Turns the times of an analysis, which counts samples at the nominal rate, into run times.
class StreamTimes {
 public:
  explicit StreamTimes(Hertz rate) : rate_(rate) {}

  bool follows_on(const Message& block) const;

  /// After a block that does not follow on, times count from that block.
  void take(const Message& block);

  Seconds length() const { return Seconds(taken_ / rate_.value); }

  /// For a time in the last two minutes.
  RunTime at(Seconds time) const;

 private:
  struct Landmark {
    double sample;
    RunTime time;
    double period_ns;
  };

  Hertz rate_;
  std::uint32_t epoch_ = 0;
  std::uint64_t next_index_ = 0;
  double taken_ = 0;
  std::deque<Landmark> landmarks_;  // when recent blocks began
};

}  // namespace capnolab
