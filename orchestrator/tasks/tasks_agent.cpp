#include "orchestrator/tasks/tasks_agent.hpp"

#include <algorithm>

#include "core/digest.hpp"
#include "orchestrator/tasks/practice.hpp"

namespace capnolab {

TasksAgent::TasksAgent(Shell& shell, const Plan& plan, const Experiment& experiment)
    : shell_(shell),
      plan_(plan),
      experiment_(experiment),
      difficulty_(difficulty_given(plan.documents)),
      needs_screen_(!experiment.rig.simulated && experiment.protocol.any_task(&Task::is_played)) {
  shell.bus().follow(process::orchestrator, topic_prefix(Event::kind));
  shell.bus().follow(process::orchestrator, topic_prefix(RunStatus::kind));
  if (shell.seat().epoch == 1) {
    run_state_ = RunState::preflight;
    return;
  }
  Recording recording(plan.recording);
  for (const auto& [part, level] : difficulty_reached(recording)) difficulty_[part] = level;
}

void TasksAgent::receive(RunTime /*now*/, const Message& message) {
  if (message.holds<RunStatus>()) {
    run_state_ = message.as<RunStatus>().state;
    // An orchestrator that was lost never says that its task has ended.
    if (run_state_ >= RunState::recovery) end_any(message.time(), false);
  }
  if (!message.holds<Event>()) return;
  const auto event = message.as<Event>();
  if (event.type == "task_started") begin(event, message.time());
  if (event.type == "task_ended") end_any(message.time(), event.text.empty());
  if (is_on() && (event.type == "paused" || event.type == "resumed"))
    open_.back().set_paused(event.type == "paused", message.time());
  next_state_ = {};
}

void TasksAgent::begin(Event started, RunTime time) {
  end_any(time, false);
  TaskState state{.step_index = static_cast<std::size_t>(started.details["step_index"]),
                  .task_index = static_cast<std::size_t>(started.details["index"])};
  if (!experiment_.protocol.steps.at(state.step_index).tasks.at(state.task_index).is_presented()) return;
  state.id = static_cast<int>(state.step_index * 100'000 + state.task_index + 1);
  state.seed = static_cast<std::uint32_t>(std::stoul(random_hex(4), nullptr, 16));
  state.difficulty = difficulty_;
  state.virtual_player = experiment_.rig.simulated && !has_screen();
  failure_.clear();
  open_.emplace_back(shell_, plan_, experiment_, std::move(state), time);
}

void TasksAgent::end_any(RunTime time, bool whole) {
  if (is_on()) open_.back().end(time, whole);
}

Reply TasksAgent::answer(RunTime now, const Request& request) {
  screen_heard_ = HostClock::now();
  const auto task = std::find_if(open_.begin(), open_.end(),
                                 [&](const OpenTask& each) { return each.id() == request.value; });
  if (request.marks.empty()) return {true, "seen"};
  if (task == open_.end() || task->state(now).virtual_player)
    return Reply::refusal("that task is not this screen's");
  for (const Mark& mark : request.marks) {
    if (std::chrono::abs(mark.time - now) < plan_.pace().in_run(10s)) task->take(mark);
  }
  return {true, "marked"};
}

void TasksAgent::conclude(OpenTask& task, RunTime now) {
  const TaskScores scores = task.conclude();
  if (!task.task().practice || scores.empty()) return;
  difficulty_ = adapt(difficulty_, task.task().multitask, scores);
  for (const auto& [part, level] : difficulty_)
    shell_.keep(Event{"difficulty_set", part, "", "", {{"level", level}}}, now);
}

RunTime TasksAgent::step(RunTime now) {
  open_.remove_if([&](OpenTask& task) {
    const bool done = task.step(now);
    if (!task.failure().empty()) failure_ = task.failure();
    if (done) conclude(task, now);
    return done;
  });
  if (now >= next_state_) {
    shell_.publish(is_on() ? open_.back().state(shell_.now()) : TaskState{});
    next_state_ = now + plan_.pace().in_run(200ms);
  }
  return open_.empty() ? next_state_ : now + plan_.pace().in_run(50ms);
}

void TasksAgent::report(Heartbeat& heartbeat) const {
  const bool wanted = run_state_ == RunState::preflight || (is_on() && open_.back().task().is_played());
  if (needs_screen_ && wanted && !has_screen())
    heartbeat.trouble = {"the tasks need the participant's screen, which is not open"};
  if (!failure_.empty()) heartbeat.trouble = {failure_};
}

bool TasksAgent::may_leave(RunTime now) {
  end_any(now, false);
  return open_.empty();
}

}  // namespace capnolab
