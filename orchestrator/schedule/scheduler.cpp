#include "orchestrator/schedule/scheduler.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace capnolab {
namespace {

/// How long a step is held on air, waiting for enough good readings, before the run is stopped.
constexpr Duration baseline_patience = 5min;

/// Whether a reading is a measurement at all. `signal` gives its unit.
bool is_usable(const Reading& reading, const StreamInfo& signal) {
  const auto range = plausible_range(signal.name);
  const auto unit = find_unit(signal.unit);
  if (!range || !unit || unit->dimension != range->least.unit.dimension) return !std::isnan(reading.value);
  return range->holds(Measure{reading.value, *unit}.in(range->least.unit));
}

}  // namespace

Scheduler::Scheduler(const Experiment& experiment, RunTime start) : experiment_(experiment), start_(start) {
  begin_step();
}

void Scheduler::note(const char* type, const std::string& name, RunTime planned, const std::string& text) {
  events_.push_back({type, name, text, "", {{"planned_s", to_seconds(planned)}}});
}

void Scheduler::begin_step() {
  extension_ = {};
  task_ = 0;
  confirmed_ = awaiting_baseline_ = false;
  met_since_.reset();
  recent_.clear();
  note("step_started", current().name, start_);
  events_.back().details["index"] = static_cast<double>(index_);
  events_.back().details["co2_pct"] = current().mix ? current().mix->co2.value : 0;
}

void Scheduler::take(const Reading& reading) {
  const Step& step = current();
  if (done_ || (!step.wait && !step.baseline)) return;
  const auto* stream = experiment_.rig.stream(reading.signal);
  if (stream == nullptr) return;
  const bool usable = is_usable(reading, stream->info);
  if (step.wait && reading.signal == step.wait->signal && !paused()) {
    const Duration period = from_seconds(stream->info.rate.value > 0 ? 1 / stream->info.rate.value : 10);
    const bool follows_on =
        met_since_ && reading.time - met_until_ <= experiment_.rig.pace.at_least(3 * period + 2s, 2s);
    if (!usable || !step.wait->threshold.met_by(reading.value)) {
      met_since_.reset();
    } else if (!follows_on) {
      met_since_ = reading.time;
    }
    met_until_ = reading.time;
  }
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
  Event event{"", step.name, request.text, request.who};
  if (request.command == Command::pause) {
    if (paused()) return {true, "already paused"};
    paused_at_ = now;
    event.type = "paused";
  } else if (request.command == Command::resume) {
    if (!paused_at_) return Reply::refusal("the run is not paused");
    start_ += now - *paused_at_;
    paused_at_.reset();
    met_since_.reset();
    event.type = "resumed";
  } else if (request.command == Command::confirm) {
    if (step.confirm.empty()) return Reply::refusal("nothing is waiting to be confirmed");
    if (paused()) return Reply::refusal("the run is paused; resume it first");
    if (!request.text.empty() && request.text != step.confirm)
      return Reply::refusal("the prompt has changed");
    confirmed_ = true;
    event = {"confirmed", step.name, step.confirm, request.who};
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

void Scheduler::step(RunTime now) {
  while (!done_ && !failure_ && !paused()) {
    step_tasks(now);
    const auto end = end_of_step(now);
    if (!end) return;
    note("step_ended", current().name, *end);
    start_ = *end;
    done_ = index_ + 1 == experiment_.protocol.steps.size();
    if (done_) return;
    ++index_;
    begin_step();
  }
}

void Scheduler::stop(RunTime now) {
  if (std::exchange(done_, true)) return;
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
  if (met_since_ && met_until_ - *met_since_ >= wait.persistence) return std::min(now, planned_end());
  if (now < planned_end()) return std::nullopt;
  const auto reason = fmt::format("{} was not {} within {}", wait.signal, wait.threshold.describe(),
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
  status.prompt = step.confirm;
  if (step.confirm.empty()) status.step_left = left;
  if (in_task_) {
    status.task_index = task_;
    status.task = step.tasks[task_].name;
    status.task_left = next_task_boundary() - clock;
  }
  if (step.wait) status.waiting_for = step.wait->signal + " " + step.wait->threshold.describe();
  if (awaiting_baseline_)
    status.waiting_for = "a valid baseline of " + join(step.baseline.value().signals, ", ");

  const auto& steps = experiment_.protocol.steps;
  status.run_left = left;
  for (std::size_t i = index_ + 1; i < steps.size(); ++i) status.run_left += steps[i].duration;
  const double whole = to_seconds(experiment_.protocol.duration() + extension_);
  status.progress = whole > 0 ? 1 - to_seconds(status.run_left) / whole : 0;
}

}  // namespace capnolab
