#include "orchestrator/tasks/open_task.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace capnolab {
namespace {

// On the wall, after the end of the task.
constexpr Duration last_marks_allowance = 1s;
constexpr Duration program_asked_allowance = 1500ms;
constexpr Duration program_signalled_allowance = 3s;

/// Whatever floods the recorder could cost the run its disk.
constexpr int most_events = 20'000;
constexpr std::size_t most_scores = 100;

}  // namespace

OpenTask::OpenTask(Shell& shell, const Plan& plan, const Experiment& experiment, TaskState state,
                   RunTime start)
    : shell_(shell),
      plan_(plan),
      experiment_(experiment),
      task_(experiment.protocol.steps.at(state.step_index).tasks.at(state.task_index)),
      state_(std::move(state)),
      start_(start),
      counted_to_(start) {
  if (!task_.program.empty()) start_program();
  const auto round = round_of(task_, state_);
  if (!round) return;
  sheet_.emplace(*round);
  if (state_.virtual_player) player_.emplace(*round, plan.participant, state_.seed);
  if (task_.drill) experiment.rig.cue(fmt::format("load {} %", task_.drill->load().value));
  if (task_.multitask.empty()) return;
  Event set{"multitask_set",
            task_.name,
            state_.virtual_player ? "the virtual participant plays" : "",
            "",
            {{"seed", state_.seed}}};
  for (const TaskPart part : task_.multitask) set.details[name_of(part)] = level_of(state_.difficulty, part);
  keep(set, start);
}

void OpenTask::start_program() {
  try {
    program_ = std::make_unique<LabProgram>(
        task_.program, Path(experiment_.protocol.file).parent_path(),
        std::map<std::string, std::string>{
            {"CAPNOLAB_RECORDING", plan_.recording},
            {"CAPNOLAB_PARTICIPANT", plan_.participant},
            {"CAPNOLAB_TASK", task_.name},
            {"CAPNOLAB_DURATION_S", fmt::format("{:g}", to_seconds(plan_.pace().on_wall(task_.duration)))},
            {"CAPNOLAB_SIMULATED", experiment_.rig.simulated ? "1" : "0"},
            {"PYTHONUNBUFFERED", "1"}});
  } catch (const std::runtime_error& error) {
    fail(error.what(), start_);
  }
}

TaskState OpenTask::state(RunTime now) const {
  TaskState state = state_;
  if (!state.paused) state.elapsed += end_.value_or(now) - counted_to_;
  return state;
}

void OpenTask::keep(const Event& event, RunTime time) {
  if (++events_ <= most_events) shell_.keep(event, time);
  if (events_ == most_events)
    shell_.keep(Event{"task_trouble", task_.name, "it has made too many events, and no more are kept"}, time);
}

void OpenTask::take(const Mark& mark) {
  if (mark.type == MarkType::passage && !task_.passage.empty() && !std::exchange(passage_shown_, true))
    keep({"stimulus", "passage", task_.name}, mark.time);
  if (!sheet_ || mark.type == MarkType::passage) return;
  if (mark.type != MarkType::tracking) {
    if (const auto event = sheet_->take(mark)) keep(*event, mark.time);
  } else if (sheet_->take_tracking(mark)) {
    shell_.keep(experiment_.rig.stream(tracking_error_stream)->info, {mark.time}, {&mark.error.value, 1});
  }
}

void OpenTask::set_paused(bool paused, RunTime time) {
  step(time);
  if (sheet_ && state_.paused) sheet_->take_pause(counted_to_, time);
  state_.elapsed = state(time).elapsed;
  state_.paused = paused;
  counted_to_ = time;
  if (program_) program_->tell(paused ? "pause" : "resume");
}

void OpenTask::end(RunTime time, bool whole) {
  end_ = time;
  ended_on_wall_ = HostClock::now();
  whole_ = whole;
  if (task_.drill) experiment_.rig.cue("load 0 %\nwandering off");
  if (program_) program_->tell("end");
}

bool OpenTask::step(RunTime now) {
  if (player_ && !state_.paused) {
    for (const Mark& mark : player_->play_until(state(now).elapsed, end_.value_or(now))) take(mark);
    if (!end_ && std::exchange(wandering_, player_->is_wandering()) != player_->is_wandering())
      experiment_.rig.cue(wandering_ ? "wandering on" : "wandering off");
  }
  if (program_) follow_program(now);
  const bool awaits_screen = sheet_ && !player_ && HostClock::now() - ended_on_wall_ < last_marks_allowance;
  return end_ && !program_ && !awaits_screen;
}

void OpenTask::follow_program(RunTime now) {
  const Duration over_for = end_ ? HostClock::now() - ended_on_wall_ : Duration();
  // After a stop, its window must not go on hiding what the participant is told.
  if (end_) program_->ask_to_end(!whole_ || over_for > program_asked_allowance);
  for (const auto& line : program_->read_lines()) take_line(parse_program_line(line), now);
  const auto fate = program_->fate();
  if (fate && !fate->empty()) fail(*fate, now);
  if (fate || over_for > program_signalled_allowance) program_.reset();
}

void OpenTask::take_line(const ProgramLine& line, RunTime now) {
  using Kind = ProgramLine::Kind;
  if (line.kind == Kind::stop) {
    shell_.bus().ask({Command::abort, "the participant", "", "the task's program asked for a stop"}, 500ms);
  } else if (line.kind == Kind::marker) {
    const bool timed = line.time && *line.time <= HostClock::now() && *line.time >= plan_.origin();
    if (line.time && !timed)
      keep({"task_trouble", task_.name, "a marker's time is not on CLOCK_MONOTONIC, so its arrival is used"},
           now);
    keep({"marker", line.name, line.text},
         timed ? RunTime(plan_.pace().in_run(*line.time - plan_.origin())) : now);
  } else if (line.kind == Kind::score &&
             (program_scores_.size() < most_scores || program_scores_.contains(line.name))) {
    program_scores_[line.name] = line.value;
  } else if (line.kind != Kind::other) {
    keep({"task_trouble", task_.name,
          line.kind == Kind::faulty ? line.text : "a task can have at most 100 scores"},
         now);
  }
}

void OpenTask::fail(const std::string& why, RunTime now) {
  failure_ = fmt::format("the program of {} failed: {}", task_.name, why);
  shell_.keep(Event{"task_trouble", task_.name, "its program failed: " + why}, now);
}

TaskScores OpenTask::conclude() {
  TaskScores scores = !whole_ || !failure_.empty() ? TaskScores()
                      : sheet_                     ? sheet_->scores()
                                                   : program_scores_;
  if (scores.empty() && (sheet_ || !program_scores_.empty()))
    shell_.keep(Event{"task_unscored", task_.name,
                      !whole_  ? "it was cut short"
                      : sheet_ ? "the participant's screen did not show enough of it"
                               : "its program failed"},
                end_.value());
  for (const auto& [name, value] : scores)
    shell_.keep(
        Event{"score", name, task_.name, "", {{"value", value}, {"task_start_s", to_seconds(start_)}}},
        end_.value());
  return scores;
}

}  // namespace capnolab
