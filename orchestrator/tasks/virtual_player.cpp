#include "orchestrator/tasks/virtual_player.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {

VirtualPlayer::VirtualPlayer(Round task, const std::string& participant, std::uint32_t seed)
    : performance_(std::move(task)) {
  std::seed_seq name(participant.begin(), participant.end());
  random_.seed(name);
  slowness_ = 0.7 + 0.7 * chance();
  random_.seed(~seed);
  if (performance_.task().has(TaskPart::breath_count) || performance_.task().has(TaskPart::picture))
    lapse_from_ = from_seconds(15 + 30 * chance());
}

void VirtualPlayer::wander(RunTime time) {
  if (played_ - 15s < lapse_from_) return;
  performance_.press(TaskPart::breath_count, false, time);
  lapse_from_ = played_ + from_seconds(15 + 40 * chance());
}

/// Some answers come too late, and more of them the less time a level allows.
std::pair<Duration, bool> VirtualPlayer::answer_to(const Trial& trial) {
  const double dither = -std::log(1 - chance());
  const double seconds = trial.part > TaskPart::mannequin
                             ? slowness_ * ((is_wandering() ? 0.9 : 0.45) + 0.2 * dither)
                             : load() * (0.8 + 1.7 * dither);
  return {trial.onset + from_seconds(seconds),
          trial.answer.value() != (chance() < (is_wandering() ? 0.3 : 0.05))};
}

std::vector<Mark> VirtualPlayer::play_until(Duration elapsed, RunTime now) {
  constexpr Duration tick = 20ms;
  const Round& task = performance_.task();

  for (; played_ <= std::min(elapsed, task.duration()); played_ += tick) {
    const RunTime time = now - (elapsed - played_);
    const FieldPoint aim = task.target(played_);
    const double grip = to_seconds(tick) / (0.2 * load());
    hand_.x += grip * (aim.x - hand_.x) + 0.02 * (chance() - 0.5);
    hand_.y += grip * (aim.y - hand_.y) + 0.02 * (chance() - 0.5);
    performance_.advance(played_, time, hand_);
    wander(time);
    for (const TaskPart part : task.parts()) {
      const Trial* trial = performance_.showing(part);
      if (trial == nullptr || !trial->answer || performance_.given(part)) continue;
      if (!answers_.contains(trial)) answers_[trial] = answer_to(*trial);
      if (const auto [due, right] = answers_[trial]; played_ >= due) performance_.press(part, right, time);
    }
  }
  return performance_.take_marks();
}

}  // namespace capnolab
