#include "orchestrator/tasks/virtual_player.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {

VirtualPlayer::VirtualPlayer(Multitask task, const std::string& participant, std::uint32_t seed)
    : performance_(std::move(task)) {
  std::seed_seq name(participant.begin(), participant.end());
  random_.seed(name);
  slowness_ = 0.7 + 0.7 * chance();
  random_.seed(~seed);
}

std::vector<Mark> VirtualPlayer::play_until(Duration elapsed, RunTime now) {
  constexpr Duration tick = 20ms;
  const Multitask& task = performance_.task();
  const double load = slowness_ * (0.6 + 0.1 * static_cast<double>(task.parts().size()));
  for (; played_ <= std::min(elapsed, task.duration()); played_ += tick) {
    const RunTime time = now - (elapsed - played_);
    const FieldPoint aim = task.target(played_);
    const double grip = to_seconds(tick) / (0.2 * load);
    hand_.x += grip * (aim.x - hand_.x) + 0.02 * (chance() - 0.5);
    hand_.y += grip * (aim.y - hand_.y) + 0.02 * (chance() - 0.5);
    performance_.advance(played_, time, hand_);
    for (const TaskPart part : task.parts()) {
      const Trial* trial = performance_.showing(part);
      if (trial == nullptr || !trial->answer || performance_.given(part)) continue;
      // Some answers come too late, and more of them the less time a level allows.
      const auto [due, is_new] = answer_times_.try_emplace(trial);
      if (is_new) due->second = trial->onset + from_seconds(load * (0.8 - 1.7 * std::log(1 - chance())));
      if (played_ >= due->second) performance_.press(part, *trial->answer != (chance() < 0.05), time);
    }
  }
  return performance_.take_marks();
}

}  // namespace capnolab
