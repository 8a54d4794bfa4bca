#pragma once

#include <string>
#include <vector>

#include "core/bus/task_messages.hpp"
#include "core/yaml.hpp"
#include "orchestrator/protocol/drill.hpp"

namespace capnolab {

struct Task {
  std::string name;
  Duration start{};  ///< from the start of its step
  Duration duration{};
  std::string instructions;          ///< for the participant's screen
  std::string passage;               ///< to read aloud
  std::vector<TaskPart> multitask;   ///< its parts
  bool practice = false;             ///< the multitask's score moves its difficulty
  std::vector<std::string> program;  ///< the lab's own, and its arguments
  bool reference = false;            ///< the sound in it may be the person's baseline

  std::optional<Drill> drill;

  /// It is played at the participant's screen.
  bool is_played() const { return !multitask.empty() || drill; }
  /// It is more than a label on a stretch of time.
  bool is_presented() const { return !passage.empty() || is_played() || !program.empty(); }
};

/// 1 to 100 characters. These two throw InputError.
std::string read_label(const YamlNode& node);
std::vector<Task> read_tasks(const YamlNode& list, Duration step_length, Documents& documents);

}  // namespace capnolab
