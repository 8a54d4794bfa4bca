#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>

#include "core/time.hpp"

// Between the tasks agent and the participant's screen.

namespace capnolab {

/// The difficulty of each part of the multitask, by its name.
using Difficulty = std::map<std::string, int>;

/// The task that is on, as of the message's time. It comes five times a second.
struct TaskState {
  static constexpr std::string_view kind = "task";

  int id = 0;  ///< zero between tasks
  std::size_t step_index = 0;
  std::size_t task_index = 0;
  Duration elapsed{};  ///< less any pause
  bool paused = false;
  std::uint32_t seed = 0;
  Difficulty difficulty;
  bool virtual_player = false;

  static void fields(auto& self, auto&& field) {
    field("id", self.id);
    field("step_index", self.step_index);
    field("task_index", self.task_index);
    field("elapsed_s", self.elapsed);
    field("paused", self.paused);
    field("seed", self.seed);
    field("difficulty", self.difficulty);
    field("virtual_player", self.virtual_player);
  }
};

/// The first four make up the multitask. Each of the rest is a task by itself.
enum class TaskPart { tracking, memory, addition, mannequin, breath_count, n_back, picture };
constexpr auto enum_names(TaskPart) {
  return std::array{"tracking", "memory", "addition", "mannequin", "breath_count", "n_back", "picture"};
}
inline constexpr std::size_t multitask_parts = 4;

enum class MarkType { stimulus, response, tracking, passage };
constexpr auto enum_names(MarkType) { return std::array{"stimulus", "response", "tracking", "passage"}; }

/// Something that the screen showed, or that the participant did.
struct Mark {
  MarkType type = MarkType::stimulus;
  RunTime time;
  TaskPart part = TaskPart::tracking;
  std::optional<std::size_t> index;  ///< of the trial or of the tracking sample; none for a key out of turn
  bool right = false;                ///< the right-hand key of the part's two
  Percent error;                     ///< in tracking, as a share of the field's width

  static void fields(auto& self, auto&& field) {
    field("type", self.type);
    field("time_s", self.time);
    field("part", self.part);
    field("index", self.index);
    field("right", self.right);
    field("error_pct", self.error);
  }
};

}  // namespace capnolab
