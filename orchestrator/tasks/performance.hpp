#pragma once

#include <map>
#include <utility>

#include "orchestrator/tasks/round.hpp"

namespace capnolab {

enum class Feedback { right, wrong, too_slow };

/// One go at a round, by a person at the screen or by the virtual participant. It reads no clock.
class Performance {
 public:
  explicit Performance(Round task) : task_(std::move(task)) {}

  const Round& task() const { return task_; }

  /// Brings up what is due at `elapsed` of the task's own time, which is `now` on the run clock.
  void advance(Duration elapsed, RunTime now, FieldPoint pointer);
  /// It answers what was last brought up.
  void press(TaskPart part, bool right, RunTime now);

  const Trial* showing(TaskPart part) const;
  /// The answer that has been given to it.
  std::optional<bool> given(TaskPart part) const;
  /// On the trial that has just ended, for as long as that is shown.
  std::optional<Feedback> feedback() const;
  bool has_just_pressed() const { return pressed_ && elapsed_ - *pressed_ < feedback_shown_for; }
  Duration elapsed() const { return elapsed_; }
  FieldPoint target() const { return task_.target(elapsed_); }

  std::vector<Mark> take_marks() { return std::exchange(marks_, {}); }

 private:
  struct Shown {
    std::optional<std::size_t> trial;
    std::optional<bool> given;
  };

  Round task_;
  Duration elapsed_{};
  std::array<Shown, enum_names(TaskPart{}).size()> shown_{};
  Shown ended_;
  std::optional<Duration> pressed_;
  std::size_t next_sample_ = 0;
  std::vector<Mark> marks_;
};

}  // namespace capnolab
