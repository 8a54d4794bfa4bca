#pragma once

#include <map>
#include <utility>

#include "orchestrator/tasks/multitask.hpp"

namespace capnolab {

/// One go at a multitask, by a person at the screen or by the virtual participant. It reads no clock.
class Performance {
 public:
  explicit Performance(Multitask task) : task_(std::move(task)) {}

  const Multitask& task() const { return task_; }

  /// Brings up what is due at `elapsed` of the task's own time, which is `now` on the run clock.
  void advance(Duration elapsed, RunTime now, FieldPoint pointer);
  /// It answers what was last brought up.
  void press(TaskPart part, bool right, RunTime now);

  const Trial* showing(TaskPart part) const;
  /// The answer that has been given to it.
  std::optional<bool> given(TaskPart part) const;
  FieldPoint target() const { return task_.target(elapsed_); }

  std::vector<Mark> take_marks() { return std::exchange(marks_, {}); }

 private:
  struct Shown {
    std::optional<std::size_t> trial;
    std::optional<bool> given;
  };

  Multitask task_;
  Duration elapsed_{};
  std::array<Shown, 4> shown_{};
  std::size_t next_sample_ = 0;
  std::vector<Mark> marks_;
};

}  // namespace capnolab
