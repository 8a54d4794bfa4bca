#include "orchestrator/tasks/round.hpp"

#include <algorithm>

namespace capnolab {

const char* answer_word(TaskPart part, bool right) {
  if (part == TaskPart::mannequin) return right ? "right" : "left";
  return right ? "yes" : "no";
}

bool Round::has(TaskPart part) const { return std::count(parts_.begin(), parts_.end(), part) > 0; }

std::optional<std::size_t> Round::trial_at(TaskPart part, Duration time) const {
  for (std::size_t i = 0; i < trials_.size(); ++i) {
    if (trials_[i].part == part && time >= trials_[i].onset && time < trials_[i].end) return i;
  }
  return std::nullopt;
}

std::optional<Round> round_of(const Task& task, const TaskState& state) {
  if (task.drill) return Round(*task.drill, task.duration, state.seed);
  if (task.multitask.empty()) return std::nullopt;
  return Round(task.multitask, task.duration, state.difficulty, state.seed);
}

}  // namespace capnolab
