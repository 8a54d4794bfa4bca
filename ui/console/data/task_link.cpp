#include "ui/console/data/task_link.hpp"

namespace capnolab {

Performance* TaskLink::round() {
  const auto& heard = session_.view().task;
  const TaskState& state = heard.value;
  if (state.id != id_) {
    flush();
    id_ = state.id;
    virtual_player_ = state.virtual_player;
    passage_shown_ = false;
    round_.reset();
    const auto& steps = session_.experiment().protocol.steps;
    if (id_ != 0 && state.step_index < steps.size() &&
        state.task_index < steps[state.step_index].tasks.size()) {
      if (auto round = round_of(steps[state.step_index].tasks[state.task_index], state))
        round_.emplace(std::move(*round));
    }
  }
  return round_ && !state.paused && session_.run().is_fresh(heard) ? &*round_ : nullptr;
}

Duration TaskLink::elapsed(RunTime now) const {
  return session_.view().task.value.elapsed + (now - session_.view().task.time);
}

void TaskLink::note_passage_shown() {
  if (id_ != 0 && !std::exchange(passage_shown_, true))
    marks_.push_back({MarkType::passage, session_.run().now()});
}

void TaskLink::send() {
  if (HostClock::now() >= next_send_ && courier_.idle()) flush();
}

void TaskLink::flush() {
  Request request{
      .command = Command::mark, .who = session_.who, .value = id_, .marks = std::exchange(marks_, {})};
  if (round_) request.marks = round_->take_marks();
  if (virtual_player_) request.marks.clear();
  // A request to a process that has gone would hold up a gateway.
  if (session_.run().is_fresh(session_.view().task) && session_.run().role() == Role::operator_)
    courier_.send(request);
  next_send_ = HostClock::now() + (round_ ? 200ms : 500ms);
}

}  // namespace capnolab
