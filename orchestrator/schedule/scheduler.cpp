#include "orchestrator/schedule/scheduler.hpp"

#include <fmt/core.h>

#include "core/json.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

/// How long a step is held on air, waiting for enough good readings, before the run is stopped.
constexpr Duration baseline_patience = 5min;

std::string prompt_of(const Step& step) {
  return step.reading
             ? fmt::format("{} ({} {})", step.confirm, step.reading->signal, step.reading->range.describe())
             : step.confirm;
}

/// Whether a reading is a measurement at all. `signal` gives its unit.
bool is_usable(const Reading& reading, const StreamInfo& signal) {
  const auto range = plausible_range(signal.name);
  const auto unit = find_unit(signal.unit);
  if (!range || !unit || unit->dimension != range->least.unit.dimension) return !std::isnan(reading.value);
  return range->holds(Measure{reading.value, *unit}.in(range->least.unit));
}

}  // namespace

Scheduler::Scheduler(const Experiment& experiment, RunTime start, RunTime calibrated_until)
    : experiment_(experiment), start_(start), calibrated_until_(calibrated_until) {
  begin_step();
}

void Scheduler::note(const char* type, const std::string& name, RunTime planned, const std::string& text) {
  events_.push_back({type, name, text, "", {{"planned_s", to_seconds(planned)}}});
}

void Scheduler::begin_step() {
  extension_ = {};
  task_ = 0;
  confirmed_ = awaiting_baseline_ = false;
  wait_.reset();
  asked_.reset();
  recent_.clear();
  const Step& step = current();
  if (step.wait)
    wait_.emplace(*step.wait, experiment_.rig.stream(step.wait->signal)->info, experiment_.rig.pace);
  const bool needs_calibration = step.point && step.point->part != PointPart::check;
  if (needs_calibration && start_ + (step.records_point() ? step.duration : 0s) > calibrated_until_) {
    const auto reason = fmt::format(
        "point {} is refused: the CO2 calibration would not last to its end; calibrate, and start a new run",
        step.point->name);
    events_.push_back({"point_refused", step.point->name, reason});
    failure_ = Ending{Outcome::terminated, "calibration", reason, "", start_};
    return;
  }
  note("step_started", current().name, start_);
  events_.back().details["index"] = static_cast<double>(index_);
  events_.back().details["co2_pct"] = current().mix ? current().mix->co2.value : 0;
  if (step.reference) events_.back().details["reference"] = 1;
  if (step.pain_part != PainPart::none)
    events_.back().details[step.pain_part == PainPart::baseline ? "pain_baseline" : "pain_stimulus"] = 1;
}

void Scheduler::take(const Reading& reading) {
  const Step& step = current();
  if (done_ || (!step.wait && !step.baseline && !step.reading)) return;
  const auto* stream = experiment_.rig.stream(reading.signal);
  if (stream == nullptr) return;
  const bool usable = is_usable(reading, stream->info);
  if (wait_ && reading.signal == step.wait.value().signal && !paused())
    wait_->take(reading.time, usable ? reading.value : missing);
  if (step.reading && reading.signal == step.reading->signal) asked_ = reading;
  if (step.baseline) {
    auto& recent = recent_[reading.signal];
    recent.push_back({"", reading.time, usable ? reading.value : missing});
    while (recent.front().time < reading.time - step.baseline->window) recent.pop_front();
  }
}

Reply Scheduler::request(RunTime now, const Request& request) {
  step(now);
  if (done_ || failure_) return Reply::refusal("the protocol is over");
  const Step& step = current();
  if (request.command == Command::confirm) return confirm(now, request);
  if (request.command == Command::repeat || request.command == Command::skip)
    return leave_point(now, request);
  if (request.command == Command::end) return end_early(now, request);
  Event event{"", step.name, request.text, request.who};
  if (request.command == Command::pause) {
    if (paused()) return {true, "already paused"};
    if (step.records_point()) return Reply::refusal("a point is recorded in one piece; repeat it instead");
    paused_at_ = now;
    event.type = "paused";
  } else if (request.command == Command::resume) {
    if (!paused_at_) return Reply::refusal("the run is not paused");
    start_ += now - *paused_at_;
    paused_at_.reset();
    if (wait_) wait_->restart();
    event.type = "resumed";
  } else {
    if (!request.name.empty() && request.name != step.name) return Reply::refusal("that step is over");
    if (request.duration <= 0s) return Reply::refusal("say how long to extend the step by");
    if (request.duration > step.longest_extension - extension_) {
      return Reply::refusal(
          fmt::format("step '{}' can be extended by {} more at most (its longest_extension)", step.name,
                      format_duration(step.longest_extension - extension_)));
    }
    extension_ += request.duration;
    awaiting_baseline_ = false;
    event.type = "extended";
    event.details["by_s"] = to_seconds(request.duration);
  }
  events_.push_back(event);
  this->step(now);
  return {true, event.type};
}

Reply Scheduler::confirm(RunTime now, const Request& request) {
  const Step& step = current();
  if (step.confirm.empty()) return Reply::refusal("nothing is waiting to be confirmed");
  if (paused()) return Reply::refusal("the run is paused; resume it first");
  if (!request.text.empty() && request.text != prompt_of(step))
    return Reply::refusal("the prompt has changed");
  Event event{"confirmed", step.name, step.confirm, request.who};
  if (const auto& spec = step.reading) {
    if (!asked_ || std::isnan(asked_->value) || now - asked_->time > experiment_.rig.pace.at_least(10s, 3s)) {
      return Reply::refusal(spec->signal + (experiment_.rig.typed.contains(spec->signal)
                                                ? " must be typed in, with its unit"
                                                : " has no reading"));
    }
    if (!spec->range.holds(asked_->value)) {
      return Reply::refusal(fmt::format("{} is {}, and must be {}", spec->signal,
                                        with_unit(asked_->value, spec->typical.unit.name),
                                        spec->range.describe()));
    }
    event.details[spec->signal] = asked_->value;
  }
  confirmed_ = true;
  events_.push_back(event);
  this->step(now);
  return {true, event.type};
}

Reply Scheduler::leave_point(RunTime now, const Request& request) {
  const auto& point = current().point;
  if (!point) return Reply::refusal("no test point is under way");
  if (paused()) return Reply::refusal("the run is paused; resume it first");
  if (!request.name.empty() && request.name != point->name) return Reply::refusal("that point is over");
  const bool again = request.command == Command::repeat;
  const std::size_t first = index_ - static_cast<std::size_t>(point->part);
  note("step_ended", current().name, now, current().records_point() ? "cut short" : "");
  events_.push_back({again ? "point_repeated" : "point_skipped", point->name, request.text, request.who});
  start_ = now;
  done_ = !again && first + 3 == experiment_.protocol.steps.size();
  if (!done_) {
    index_ = again ? first : first + 3;
    begin_step();
  }
  return {true, again ? "repeating the point" : "skipped"};
}

Reply Scheduler::end_early(RunTime now, const Request& request) {
  const Step& step = current();
  if (!request.name.empty() && request.name != step.name) return Reply::refusal("that step is over");
  if (!step.may_end_early)
    return Reply::refusal(
        fmt::format("step '{}' has no 'may_end_early'; to stop the run, abort it", step.name));
  if (paused()) return Reply::refusal("the run is paused; resume it first");
  if (std::exchange(in_task_, false)) note("task_ended", step.tasks[task_].name, now, "cut short");
  events_.push_back(
      {"ended_early", step.name, request.text, request.who, {{"after_s", to_seconds(now - start_)}}});
  note("step_ended", step.name, now, "cut short");
  next_step(now);
  return {true, "ended"};
}

void Scheduler::step(RunTime now) {
  while (!done_ && !failure_ && !paused()) {
    step_tasks(now);
    const auto end = end_of_step(now);
    if (!end) return;
    note("step_ended", current().name, *end);
    next_step(*end);
  }
}

void Scheduler::next_step(RunTime start) {
  start_ = start;
  done_ = index_ + 1 == experiment_.protocol.steps.size();
  if (done_) return;
  ++index_;
  begin_step();
}

void Scheduler::stop(RunTime now) {
  if (std::exchange(done_, true) || (failure_ && failure_->cause == "calibration")) return;
  if (std::exchange(in_task_, false)) note("task_ended", current().tasks[task_].name, now, "cut short");
  note("step_ended", current().name, now, "cut short");
}

RunTime Scheduler::next_task_boundary() const {
  if (task_ == current().tasks.size()) return RunTime::max();
  const Task& task = current().tasks[task_];
  return start_ + task.start + (in_task_ ? task.duration : Duration());
}

void Scheduler::step_tasks(RunTime now) {
  for (RunTime boundary = next_task_boundary(); boundary <= now; boundary = next_task_boundary()) {
    note(in_task_ ? "task_ended" : "task_started", current().tasks[task_].name, boundary,
         in_task_ ? "" : current().name);
    if (const Task& task = current().tasks[task_]; !in_task_) {
      events_.back().details.insert({{"step_index", static_cast<double>(index_)},
                                     {"index", static_cast<double>(task_)},
                                     {"spoken", task.passage.empty() ? 0 : 1},
                                     {"reference", task.reference ? 1 : 0}});
      if (task.drill) events_.back().details[name_of(task.drill->part)] = std::max(1, task.drill->back);
    }
    if (in_task_) ++task_;
    in_task_ = !in_task_;
  }
}

std::optional<RunTime> Scheduler::end_of_step(RunTime now) {
  const Step& step = current();
  if (!step.confirm.empty()) return confirmed_ ? std::optional(now) : std::nullopt;
  if (step.wait) return end_of_wait(now);
  if (now < planned_end()) return std::nullopt;
  if (!step.baseline || take_baselines(now)) return awaiting_baseline_ ? now : planned_end();
  if (!std::exchange(awaiting_baseline_, true)) note("baseline_awaited", step.name, planned_end());
  if (now - planned_end() >= baseline_patience) {
    failure_ = Ending{Outcome::terminated, "baseline",
                      "no valid baseline could be taken for " + join(step.baseline->signals, ", "), "", now};
  }
  return std::nullopt;
}

std::optional<RunTime> Scheduler::end_of_wait(RunTime now) {
  const WaitSpec& wait = current().wait.value();
  if (wait_.value().met()) return std::min(now, planned_end());
  if (now < planned_end()) return std::nullopt;
  const auto reason = fmt::format("{} was not {} within {}", wait.signal, wait.describe(),
                                  format_duration(planned_end() - start_));
  note("wait_timed_out", current().name, planned_end(), reason);
  if (!wait.stop_on_timeout) return planned_end();
  failure_ = Ending{Outcome::terminated, "wait", reason, "", now};
  return std::nullopt;
}

/// Nothing unless good readings fill at least half of the window and the latest is one of them.
std::optional<double> Scheduler::mean_of(const std::string& signal, RunTime now) const {
  const auto recent = recent_.find(signal);
  if (recent == recent_.end() || std::isnan(recent->second.back().value)) return std::nullopt;
  const Duration window = current().baseline.value().window;
  double sum = 0;
  double good = 0;
  double all = 0;
  for (const auto& reading : recent->second) {
    if (reading.time < now - window) continue;
    ++all;
    if (std::isnan(reading.value)) continue;
    ++good;
    sum += reading.value;
  }
  const double expected = to_seconds(window) * experiment_.rig.stream(signal)->info.rate.value;
  if (good < 2 || good < std::max(all, expected) / 2) return std::nullopt;
  return sum / good;
}

bool Scheduler::take_baselines(RunTime now) {
  std::map<std::string, double> means;
  for (const auto& signal : current().baseline.value().signals) {
    const auto mean = mean_of(signal, now);
    if (!mean) return false;
    means[signal] = *mean;
  }
  for (const auto& [signal, mean] : means) {
    baselines_[signal] = mean;
    events_.push_back({"baseline",
                       signal,
                       with_unit(mean, experiment_.rig.stream(signal)->info.unit),
                       "",
                       {{"value", mean}}});
  }
  return true;
}

RunTime Scheduler::due() const {
  if (done_ || failure_ || paused() || !current().confirm.empty()) return RunTime::max();
  return awaiting_baseline_ ? planned_end() + baseline_patience
                            : std::min(planned_end(), next_task_boundary());
}

void Scheduler::fill(Setpoint& setpoint) const {
  setpoint.mix = done_ || failure_ || paused() ? std::nullopt : current().mix;
  setpoint.step = index_;
  setpoint.extension = extension_;
  setpoint.baselines = baselines_;
}

void Scheduler::fill(RunTime now, RunStatus& status) const {
  const Step& step = current();
  const RunTime clock = paused_at_.value_or(now);
  const Duration left = std::max(Duration(), planned_end() - clock);
  status.step_index = index_;
  status.step = step.name;
  status.prompt = prompt_of(step);
  if (step.confirm.empty()) status.step_left = left;
  if (in_task_) {
    status.task_index = task_;
    status.task = step.tasks[task_].name;
    status.task_left = next_task_boundary() - clock;
  }
  if (step.wait) status.waiting_for = step.wait->signal + " " + step.wait->describe();
  if (wait_) status.wait = wait_->status(clock);
  if (step.reading && experiment_.rig.typed.contains(step.reading->signal))
    status.asks_for = step.reading->signal;
  if (awaiting_baseline_)
    status.waiting_for = "a valid baseline of " + join(step.baseline.value().signals, ", ");

  const auto& steps = experiment_.protocol.steps;
  status.run_left =
      status.wait && step.point ? std::max(Duration(), status.wait->needed - status.wait->held) : left;
  for (std::size_t i = index_ + 1; i < steps.size(); ++i) status.run_left += steps[i].expected_duration();
  const double whole = to_seconds(experiment_.protocol.expected_duration() + extension_);
  status.progress = whole > 0 ? 1 - to_seconds(status.run_left) / whole : 0;
}

}  // namespace capnolab
