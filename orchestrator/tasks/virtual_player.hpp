#pragma once

#include <random>

#include "orchestrator/tasks/performance.hpp"

namespace capnolab {

/// The virtual participant at the multitask. Their skill follows from their name, and the gas does not touch
/// it.
class VirtualPlayer {
 public:
  VirtualPlayer(Multitask task, const std::string& participant, std::uint32_t seed);

  /// Plays on to `elapsed` of the task's own time, which is `now` on the run clock.
  std::vector<Mark> play_until(Duration elapsed, RunTime now);

 private:
  double chance() { return static_cast<double>(random_()) / 0x1p32; }

  Performance performance_;
  std::mt19937 random_;
  double slowness_ = 1;
  Duration played_{};
  FieldPoint hand_;
  std::map<const Trial*, Duration> answer_times_;
};

}  // namespace capnolab
