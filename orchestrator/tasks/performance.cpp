#include "orchestrator/tasks/performance.hpp"

#include <algorithm>
#include <cmath>

namespace capnolab {

void Performance::advance(Duration elapsed, RunTime now, FieldPoint pointer) {
  // A better estimate of the task's time may lie a little behind the last, and nothing is shown twice.
  elapsed_ = std::max(elapsed_, elapsed);
  for (const TaskPart part : task_.parts()) {
    Shown& shown = shown_.at(static_cast<std::size_t>(part));
    const auto due = task_.trial_at(part, elapsed_);
    if (due == shown.trial) continue;
    if (shown.trial) ended_ = shown;
    shown = {due};
    if (due) marks_.push_back({MarkType::stimulus, now, part, due});
  }
  const auto sample = static_cast<std::size_t>(elapsed_ / tracking_interval);
  if (!task_.has(TaskPart::tracking) || sample < next_sample_ || elapsed_ >= task_.duration()) return;
  next_sample_ = sample + 1;
  const FieldPoint aim = target();
  marks_.push_back({MarkType::tracking,
                    now,
                    TaskPart::tracking,
                    sample,
                    false,
                    {50 * std::hypot(pointer.x - aim.x, pointer.y - aim.y)}});
}

void Performance::press(TaskPart part, bool right, RunTime now) {
  if (!task_.has(part)) return;
  pressed_ = elapsed_;
  Shown& shown = shown_.at(static_cast<std::size_t>(part));
  const bool in_turn = shown.trial && task_.trials()[*shown.trial].answer && !shown.given;
  if (in_turn) shown.given = right;
  marks_.push_back({MarkType::response, now, part, in_turn ? shown.trial : std::nullopt, right});
}

std::optional<Feedback> Performance::feedback() const {
  if (!ended_.trial) return std::nullopt;
  const Trial& trial = task_.trials()[*ended_.trial];
  if (elapsed_ - trial.end >= feedback_shown_for) return std::nullopt;
  return !ended_.given                  ? Feedback::too_slow
         : ended_.given == trial.answer ? Feedback::right
                                        : Feedback::wrong;
}

const Trial* Performance::showing(TaskPart part) const {
  const auto& index = shown_.at(static_cast<std::size_t>(part)).trial;
  return index ? &task_.trials()[*index] : nullptr;
}

std::optional<bool> Performance::given(TaskPart part) const {
  return shown_.at(static_cast<std::size_t>(part)).given;
}

}  // namespace capnolab
