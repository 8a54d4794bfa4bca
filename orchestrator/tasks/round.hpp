#pragma once

#include <string>
#include <vector>

#include "core/bus/task_messages.hpp"
#include "orchestrator/protocol/task.hpp"

namespace capnolab {

inline constexpr int easiest_level = 1;
inline constexpr int usual_level = 5;
inline constexpr int hardest_level = 10;
inline constexpr Duration tracking_interval = 100ms;
inline constexpr Duration letter_shown_for = 500ms;
inline constexpr Duration feedback_shown_for = 1500ms;

int level_of(const Difficulty& difficulty, TaskPart part);

/// In the tracking field, which runs from -1 to 1 each way.
struct FieldPoint {
  double x = 0;
  double y = 0;
};

/// A figure that holds a ball in one hand.
struct Mannequin {
  bool faces_away = false;
  bool upside_down = false;
  bool in_right_hand = false;
};

struct Trial {
  TaskPart part = TaskPart::memory;
  Duration onset{};  ///< in the task's own time
  Duration end{};
  std::string text;
  std::optional<bool> answer;  ///< true for the right-hand key; none for letters that are only to be learned
  Mannequin mannequin;
};

/// What a key stands for in a part: no and yes, or left and right.
const char* answer_word(TaskPart part, bool right);

/// One round, laid out in full from its seed, so that the screen and the scorer have the same.
class Round {
 public:
  Round(std::vector<TaskPart> parts, Duration duration, const Difficulty& difficulty, std::uint32_t seed);
  Round(const Drill& drill, Duration duration, std::uint32_t seed);

  const std::vector<TaskPart>& parts() const { return parts_; }
  bool has(TaskPart part) const;
  Duration duration() const { return duration_; }
  const std::vector<Trial>& trials() const { return trials_; }
  /// The position in trials() of the part's trial at this time.
  std::optional<std::size_t> trial_at(TaskPart part, Duration time) const;
  FieldPoint target(Duration time) const;

 private:
  std::vector<TaskPart> parts_;
  Duration duration_;
  std::vector<Trial> trials_;
  double target_pace_ = 0;
  std::array<double, 6> phases_{};
};

/// None for a task that is not played.
std::optional<Round> round_of(const Task& task, const TaskState& state);

}  // namespace capnolab
