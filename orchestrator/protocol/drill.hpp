#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/bus/task_messages.hpp"
#include "core/yaml.hpp"

namespace capnolab {

/// A task with the screen to itself: breath counting, the n-back, or pictures.
struct Drill {
  TaskPart part = TaskPart::breath_count;
  int back = 0;
  Path folder;
  std::vector<std::string> pictures;  ///< as "yes/a.png"
  Duration shown_for = 2s;
  bool feedback = true;

  /// How hard the virtual participant finds it.
  Percent load() const;
  /// For a task that gives none of its own.
  std::string instructions() const;
};

/// From a task's `breath_count`, `n_back` or `pictures`, if it has one. Throws InputError.
std::optional<Drill> read_drill(const YamlNode& task, Documents& documents);

}  // namespace capnolab
