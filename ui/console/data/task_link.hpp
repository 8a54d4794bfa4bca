#pragma once

#include "orchestrator/tasks/performance.hpp"
#include "ui/console/data/session.hpp"

namespace capnolab {

/// The participant's screen's side of the tasks: it keeps the round that is on, and reports what happens in
/// it.
class TaskLink {
 public:
  explicit TaskLink(Session& session) : session_(session), courier_(session.place()) {}

  /// The round that is to be shown now, if any. Call it once a frame.
  Performance* round();
  /// Of the task, as of `now`.
  Duration elapsed(RunTime now) const;
  void note_passage_shown();
  /// Sends what has gathered, which also says that the screen is open. Call it once a frame.
  void send();

 private:
  void flush();

  Session& session_;
  Courier courier_;
  int id_ = 0;
  bool virtual_player_ = false;
  std::optional<Performance> round_;
  bool passage_shown_ = false;
  std::vector<Mark> marks_;
  HostTime next_send_;
};

}  // namespace capnolab
