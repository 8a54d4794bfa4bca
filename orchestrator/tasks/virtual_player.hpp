#pragma once

#include <random>

#include "orchestrator/tasks/performance.hpp"

namespace capnolab {

/// The virtual participant at a task. Their skill follows from their name, and the gas does not touch
/// it.
class VirtualPlayer {
 public:
  VirtualPlayer(Round task, const std::string& participant, std::uint32_t seed);

  /// Plays on to `elapsed` of the task's own time, which is `now` on the run clock.
  std::vector<Mark> play_until(Duration elapsed, RunTime now);
  /// The mind wanders in breath counting and among the pictures.
  bool is_wandering() const { return played_ >= lapse_from_; }

 private:
  double chance() { return static_cast<double>(random_()) / 0x1p32; }

  double load() const {
    return slowness_ * (0.6 + 0.1 * static_cast<double>(performance_.task().parts().size()));
  }
  void wander(RunTime time);
  std::pair<Duration, bool> answer_to(const Trial& trial);

  Performance performance_;
  std::mt19937 random_;
  double slowness_ = 1;
  Duration played_{};
  FieldPoint hand_;
  std::map<const Trial*, std::pair<Duration, bool>> answers_;  // when, and which key
  Duration lapse_from_ = Duration::max();
};

}  // namespace capnolab
