#include "orchestrator/schedule/conductor.hpp"

#include "core/bus/pain_report.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "orchestrator/schedule/readiness.hpp"

namespace capnolab {
namespace {

// All on the wall clock.
constexpr Duration instrument_patience = 12s;
constexpr Duration attended_signal_patience = 20min;  // a skin sensor can take this long to give values
constexpr const char* nobody = "unattended";

}  // namespace

Conductor::Conductor(const Experiment& experiment, Options options, RunTime now)
    : experiment_(experiment), options_(options), born_(now), entered_(now), checklist_time_(now) {
  if (options.restarted) state_ = RunState::recovery;
}

void Conductor::take(const Reading& reading) {
  typed_.note(reading);
  if (scheduler_) scheduler_->take(reading);
}

void Conductor::enter(RunState state, RunTime now) {
  state_ = state;
  entered_ = now;
}

void Conductor::collect_scheduler_events() {
  if (!scheduler_) return;
  for (auto& event : scheduler_->take_events()) events_.push_back(std::move(event));
}

std::vector<Event> Conductor::take_events() {
  collect_scheduler_events();
  return std::exchange(events_, {});
}

void Conductor::stop(RunTime now, const Ending& ending) {
  if (ending_ || state_ == RunState::finished) return;
  ending_ = ending;
  if (scheduler_) scheduler_->stop(now);
  enter(state_ == RunState::preflight ? RunState::closing : RunState::recovery, now);
}

void Conductor::close(const Ending& ending) {
  hurry_ = true;
  // A protocol that has run to its end stays completed.
  if (state_ != RunState::closing) stop(ending.time, ending);
}

Reply Conductor::request(RunTime now, const Request& request) {
  if (state_ == RunState::finished) return Reply::refusal("the run has ended");
  if (request.command == Command::note) {
    if (request.text.empty() && request.name.empty()) return Reply::refusal("the note is empty");
    events_.push_back({"note", request.name, request.text, request.who});
    return {true, "noted"};
  }
  if (request.command == Command::enter) return enter_value(now, request);
  if (request.command == Command::symptom) return record_symptom(request);
  if (request.command == Command::pain) return record_pain(request);
  if (request.command == Command::clear) return clear_participant(request);
  if (state_ == RunState::preflight) return request_in_preflight(now, request);
  if (request.command == Command::start) return Reply::refusal("the preflight is over");
  if (request.command == Command::close) {
    if (!ending_) return Reply::refusal("the protocol is under way; abort it first");
    if (mask_off_unheard_) return Reply::refusal("TAKE THE MASK OFF, and acknowledge that alarm first");
    events_.push_back({state_ == RunState::debrief ? "debrief_skipped" : "recovery_cut_short", "",
                       request.text, request.who});
    hurry_ = true;
    return {true, "closing"};
  }

  if (ending_ || !scheduler_) return Reply::refusal("the run has been stopped, and cannot go on");
  Reply reply = scheduler_->request(now, request);
  step_protocol(now);
  return reply;
}

Reply Conductor::request_in_preflight(RunTime now, const Request& request) {
  if (request.command == Command::confirm) return confirm_checklist(now, request);
  const RunStatus standing = status(now);
  if (request.command == Command::close && standing.held) {
    stop(now, {Outcome::refused, "cancelled", "it was cancelled by " + request.who, request.who, now});
    return {true, "cancelled"};
  }
  if (request.command != Command::start) return Reply::refusal("the protocol has not started");
  if (!standing.held) return Reply::refusal("this run starts by itself once its preflight has passed");
  if (!standing.prompt.empty()) return Reply::refusal("confirm the checklist first");
  // A start that lay in wait for a check to pass would come when nobody expected it.
  if (checks_.empty() || !standing.waiting_for.empty())
    return Reply::refusal("not ready: " + standing.waiting_for);
  released_ = true;
  events_.push_back({"confirmed", "start", "", request.who});
  return {true, "started"};
}

Reply Conductor::enter_value(RunTime now, const Request& request) {
  double value = missing;
  try {
    value = typed_.enter(now, request.name, parse_measure(request.text));
  } catch (const InputError& error) {
    return Reply::refusal(error.what());
  }
  collect_scheduler_events();
  events_.push_back({"entered", request.name, request.text, request.who, {{"value", value}}});
  if (state_ != RunState::running || status(now).asks_for != request.name) return {true, "entered"};
  scheduler_.value().take({request.name, now, value});
  return scheduler_->request(now, {Command::confirm, request.who});
}

Reply Conductor::record_symptom(const Request& request) {
  if (trim(request.name).empty() || request.value < 0 || request.value >= std::ssize(symptom_grades)) {
    return Reply::refusal("a symptom needs a name, and a grade from 0 to 3");
  }
  events_.push_back(
      {"symptom", request.name, symptom_grades.at(request.value), request.who, {{"grade", request.value}}});
  return {true, "logged"};
}

Reply Conductor::record_pain(const Request& request) {
  const std::vector<std::string> regions(body_regions.begin(), body_regions.end());
  const std::vector<std::string> qualities(pain_qualities.begin(), pain_qualities.end());
  if (std::ranges::count(regions, request.name) == 0)
    return Reply::refusal("that is no region of the body; choose from: " + join(regions, ", "));
  const bool hurts = request.name != "none";
  if (request.value < 0 || request.value > (hurts ? worst_pain : 0))
    return Reply::refusal("a pain's intensity is from 0 to 10, and 0 for none");
  if (hurts && std::ranges::count(qualities, request.quality) == 0)
    return Reply::refusal("that is no kind of pain; " + suggest(request.quality, qualities));
  events_.push_back({"pain_report", request.name, request.text, request.who, {{"intensity", request.value}}});
  if (hurts) events_.back().details[request.quality] = 1;
  return {true, "logged"};
}

Reply Conductor::clear_participant(const Request& request) {
  if (!ending_) return Reply::refusal("the protocol is not over");
  if (!cleared_by_.empty())
    return Reply::refusal("the participant has been cleared already, by " + cleared_by_);
  cleared_by_ = trim(request.name).empty() ? request.who : request.name;
  events_.push_back({"cleared_to_leave", cleared_by_, request.text, request.who});
  return {true, "cleared to leave by " + cleared_by_};
}

Reply Conductor::confirm_checklist(RunTime now, const Request& request) {
  const auto& checklist = experiment_.protocol.checklist;
  if (checklist_done_ == checklist.size()) return Reply::refusal("nothing is waiting to be confirmed");
  const std::string& item = checklist[checklist_done_];
  if (!request.text.empty() && request.text != item) return Reply::refusal("the prompt has changed");
  events_.push_back({"confirmed", "checklist", item, request.who});
  ++checklist_done_;
  checklist_time_ = now;
  return {true, "confirmed: " + item};
}

void Conductor::step(RunTime now, const RunView& view) {
  watch_monitor(now, view);
  if (state_ == RunState::preflight) step_preflight(now, view);
  step_protocol(now);
  step_ending(now, view);
}

void Conductor::watch_monitor(RunTime now, const RunView& view) {
  const Pace pace = experiment_.rig.pace;
  const auto lost = [&](const char* cause, const char* reason) {
    stop(now, {Outcome::terminated, cause, reason, "", now});
  };
  if (const auto& ending = view.safety.value.ending) stop(now, *ending);
  if (view.safety.epoch > 1) lost("safety-lost", "the safety monitor was lost");
  if (scheduler_ && !view.safety.newer_than(now - pace.in_run(2 * key_life)))
    lost("safety-lost", "the safety monitor was lost");
  // The monitor knows of any earlier stop, so a new orchestrator gives it a moment to speak.
  if (options_.restarted && now - born_ > pace.in_run(key_life))
    lost("orchestrator-lost", "the orchestrator was lost");
}

void Conductor::step_preflight(RunTime now, const RunView& view) {
  const Pace pace = experiment_.rig.pace;
  const std::size_t items = experiment_.protocol.checklist.size();
  while (options_.unattended && checklist_done_ < items) confirm_checklist(now, {Command::confirm, nobody});

  const bool nobody_to_wait_for = options_.unattended || experiment_.rig.simulated;
  std::optional<RunTime> signals_due;
  if (checklist_done_ == items && !options_.hold) {
    signals_due = checklist_time_ +
                  pace.in_run(nobody_to_wait_for ? instrument_patience + 1s : attended_signal_patience);
  }
  checks_ = check_readiness(experiment_, view, now, born_ + pace.in_run(instrument_patience), signals_due);
  const bool told_to_start = std::exchange(released_, false);
  bool ready = checklist_done_ == items && (told_to_start || !options_.hold);
  for (auto& check : checks_) {
    // Someone is there to put it right.
    if (check.state == CheckState::failed && options_.hold) check.state = CheckState::waiting;
    if (check.state == CheckState::failed) {
      return stop(now, {Outcome::refused, "preflight", check.name + ": " + check.text, "", now});
    }
    ready = ready && check.state != CheckState::waiting;
  }
  if (!ready) return;
  for (const auto& check : checks_) {
    if (check.state == CheckState::warning) events_.push_back({"preflight_warning", check.name, check.text});
  }
  events_.push_back({"protocol_started", experiment_.protocol.name});
  scheduler_.emplace(experiment_, now, options_.calibrated_until);
  enter(RunState::running, now);
}

void Conductor::step_protocol(RunTime now) {
  if (!scheduler_ || (state_ != RunState::running && state_ != RunState::paused)) return;
  scheduler_->step(now);
  for (bool answered = options_.unattended; answered;) {
    const auto& asked = scheduler_->reading();
    const bool typed = asked && !scheduler_->done() && !scheduler_->paused() &&
                       experiment_.rig.typed.contains(asked->signal);
    answered = (typed ? enter_value(now, {Command::enter, nobody, asked->signal,
                                          with_unit(asked->typical.value, asked->typical.unit.name)})
                      : scheduler_->request(now, {Command::confirm, nobody}))
                   .ok;
  }
  if (const auto failure = scheduler_->failure()) return stop(now, *failure);
  if (scheduler_->done()) return enter(RunState::closing, now);
  state_ = scheduler_->paused() ? RunState::paused : RunState::running;
}

void Conductor::step_ending(RunTime now, const RunView& view) {
  const Rig& rig = experiment_.rig;
  const SafetyStatus& safety = view.safety.value;
  const Alarm* top = safety.alarm(mask_off_alarm);
  mask_off_ = top != nullptr && top->active;
  mask_off_unheard_ = top != nullptr && top->active && top->acknowledged_by.empty();
  // The run holds the alarm, so it stays while the danger lasts, until a person closes it.
  const bool held = state_ == RunState::debrief ? mask_off_unheard_ : mask_off_;
  if (held && !options_.unattended && !hurry_) return;
  if (state_ == RunState::recovery && ending_ &&
      (hurry_ || now - entered_ >= experiment_.protocol.after_stop)) {
    enter(RunState::closing, now);
  }
  if (state_ == RunState::debrief && (hurry_ || !cleared_by_.empty())) enter(RunState::finished, now);
  if (state_ != RunState::closing) return;

  // Only a report made well after the last command can speak of it. It must also have stood for a moment,
  // since a valve that has just come within the tolerance is still shutting.
  if (!safety.air_confirmed) air_doubted_ = now;
  const bool confirmed = safety.air_confirmed && view.safety.newer_than(std::max(entered_, air_doubted_) +
                                                                        rig.pace.in_run(3 * key_renewal));
  if (rig.gas && !confirmed && !(mask_off_ && ending_)) {
    const Duration patience = rig.pace.in_run(scheduler_ || options_.restarted ? 6s : 1s);
    if (now - entered_ < patience + (scheduler_ ? rig.gas->settle_time : 0s)) return;
  }
  finish(now, confirmed);
}

void Conductor::finish(RunTime now, bool air_confirmed) {
  if (state_ != RunState::closing) return;
  collect_scheduler_events();
  if (!ending_) ending_ = Ending{Outcome::completed, "", "the protocol ran to its end", "", now};
  Event ended{"run_ended", name_of(ending_->outcome), ending_->reason, ending_->who};
  if (experiment_.rig.gas) ended.details["air_confirmed"] = air_confirmed ? 1 : 0;
  events_.push_back(ended);
  const bool took_part = scheduler_ || options_.restarted;
  const bool debrief =
      experiment_.protocol.debrief && took_part && cleared_by_.empty() && !options_.unattended && !hurry_;
  enter(debrief ? RunState::debrief : RunState::finished, now);
}

Setpoint Conductor::setpoint() const {
  Setpoint setpoint{.state = state_};
  if (scheduler_) scheduler_->fill(setpoint);
  if (state_ != RunState::running) setpoint.mix.reset();
  if (ending_ && ending_->outcome != Outcome::completed) setpoint.ending = ending_;
  return setpoint;
}

RunStatus Conductor::status(RunTime now) const {
  RunStatus status{
      .state = state_, .ending = ending_, .checklist_done = checklist_done_, .cleared_by = cleared_by_};
  const Protocol& protocol = experiment_.protocol;
  if (state_ == RunState::preflight) {
    status.held = options_.hold;
    status.preflight = checks_;
    status.run_left = protocol.expected_duration();
    if (checklist_done_ < protocol.checklist.size()) status.prompt = protocol.checklist[checklist_done_];
    for (const auto& check : checks_) {
      if (check.state == CheckState::waiting && status.waiting_for.empty())
        status.waiting_for = check.name + ": " + check.text;
    }
  } else if (state_ == RunState::recovery) {
    status.run_left = std::max(Duration(), entered_ + protocol.after_stop - now);
    status.step_left = status.run_left;
    status.progress = 1 - to_seconds(status.run_left) / to_seconds(protocol.after_stop + 1ms);
  } else if (state_ >= RunState::closing) {
    status.progress = 1;
    if (state_ == RunState::debrief)
      status.waiting_for = "the participant to be cleared to leave ('capnolab clear')";
    if (state_ == RunState::closing && experiment_.rig.gas)
      status.waiting_for = "the safe gas to be confirmed";
  } else {
    scheduler_.value().fill(now, status);
  }
  if (mask_off_ && (state_ == RunState::recovery || state_ == RunState::closing))
    status.waiting_for = "the safe gas, or for the run to be closed once the mask is off ('capnolab close')";
  return status;
}

}  // namespace capnolab
