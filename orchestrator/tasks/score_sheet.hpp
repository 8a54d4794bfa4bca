#pragma once

#include <map>

#include "core/event.hpp"
#include "orchestrator/tasks/round.hpp"

namespace capnolab {

using TaskScores = std::map<std::string, double>;

/// Marks a round from what its screen reports.
class ScoreSheet {
 public:
  explicit ScoreSheet(Round task) : task_(std::move(task)) {}

  /// For a stimulus or a response: what to record. Nothing for one that is impossible, or has come before.
  std::optional<Event> take(const Mark& mark);
  /// Whether the sample counts.
  bool take_tracking(const Mark& mark);
  /// A pause is no part of a reaction time.
  void take_pause(RunTime from, RunTime to) { pauses_.emplace_back(from, to); }

  /// From 0 to 100 for each part and `overall`, and mean reaction times. None unless nearly all was shown.
  TaskScores scores() const;

 private:
  struct Answered {
    RunTime shown;
    std::optional<bool> correct;
    Duration reaction{};
  };

  std::optional<double> tracking_score() const;
  bool score_part(TaskPart part, TaskScores& scores) const;

  Round task_;
  std::map<std::size_t, Answered> trials_;
  std::map<std::size_t, Percent> errors_;
  double wanderings_ = 0;
  std::vector<std::pair<RunTime, RunTime>> pauses_;
};

/// The next round of practice is harder after a high score, and easier after a low one.
Difficulty adapt(Difficulty difficulty, const std::vector<TaskPart>& parts, const TaskScores& scores);

}  // namespace capnolab
