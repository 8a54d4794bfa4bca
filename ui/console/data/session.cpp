#include "ui/console/data/session.hpp"

#include "core/installation.hpp"
#include "core/text.hpp"

namespace capnolab {

Session::Session(Path place, LiveRun run, bool charts)
    : who(run.is_remote() ? run.key_name() : run.plan().experimenter),
      place_(std::move(place)),
      run_(std::move(run)),
      history_(experiment().rig.streams, experiment().rig.pace),
      requests_(place_),
      aborts_(place_),
      attendance_(place_) {
  if (!charts) {
    if (const auto* alert = experiment().rig.stream(pain_alert_stream))
      run_.bus().follow(alert->source, topic_prefix(data_kind, pain_alert_stream));
    return;
  }
  loader_.emplace(place_, true);
  for (const auto& stream : experiment().rig.streams) {
    const StreamInfo& info = stream.info;
    run_.bus().follow(stream.source, topic_prefix(data_kind, info.name));
    if (info.kind == StreamKind::audio && info.channels == 1 && !spectrogram_) {
      spectrogram_.emplace(info.rate);
      audio_ = info.name;
    }
  }
}

void Session::update() {
  run_.listen(0s, -1, [&](const Message& message) { take(message); });
  if (!finished()) now_ = run_.now();
  const auto show = [&](std::optional<Reply> reply) {
    if (!reply) return;
    reply_until_ = HostClock::now() + (reply->ok ? 3s : 10s);
    reply_ = std::move(reply);
  };
  if (loader_ && loader_->deliver(history_)) {
    if (const auto problem = loader_->problem(); !problem.empty())
      show(Reply::refusal("the history is not whole: " + problem));
    loader_.reset();
    for (const auto& message : std::exchange(held_, {})) history_.take(message);
  }
  show(requests_.take_reply());
  if (auto reply = aborts_.take_reply(); reply && !reply->ok)
    show(Reply::refusal("The abort was not received: " + reply->text));
  if (HostClock::now() > reply_until_) reply_.reset();
}

void Session::take(const Message& message) {
  if (message.holds<Event>()) {
    if (auto event = message.as<Event>(); event.type == "run_ended")
      ended_on_air_ = event.details["air_confirmed"] == 1;
  } else if (message.kind() != data_kind) {
    return;
  }
  if (spectrogram_ && message.subject() == audio_) {
    for (const auto& [frame, levels] : spectrogram_->push(message.values()))
      spectra_.push_back({message.time_of(frame), levels});
    while (spectra_.size() > 400) spectra_.pop_front();
    history_.take(message);
  } else if (loader_) {
    held_.push_back(message);
  } else {
    history_.take(message);
  }
}

double Session::live_value(const Track& track) const {
  if (finished() || link_lost()) return missing;
  const auto heard = view().readings.find(track.stream.info.name);
  if (heard != view().readings.end())
    return heard->second.newer_than(now_ - history_.life(track)) ? heard->second.value : missing;
  return track.last_time && now_ - *track.last_time <= history_.life(track) ? track.last_value : missing;
}

bool Session::link_lost() const {
  if (finished()) return false;
  // A run that is just starting gets time for its monitor to speak.
  return view().safety ? !run_.is_fresh(view().safety) : HostClock::now() - joined_ > 4s;
}

std::optional<Ending> Session::ending() const {
  return view().safety.value.ending ? view().safety.value.ending : view().run.value.ending;
}

bool Session::air_confirmed() const {
  const SafetyStatus& safety = view().safety.value;
  return finished() ? ended_on_air_.value_or(safety.air_confirmed) : !link_lost() && safety.air_confirmed;
}

bool Session::mask_off() const {
  const Alarm* top = view().safety.value.alarm(mask_off_alarm);
  const bool gave_gas = experiment().rig.gas && !(ending() && ending()->outcome == Outcome::refused);
  return finished() ? gave_gas && !air_confirmed() : top != nullptr && top->active;
}

void Session::send(Request request) {
  request.who = who;
  requests_.send(request);
}

void Session::answer_alarm(Command command, const std::string& name) {
  if (HostClock::now() < next_answer_) return;
  next_answer_ = HostClock::now() + 600ms;
  send({command, "", name});
}

void Session::abort(const std::string& reason) {
  if (finished()) return;
  abort_sent_ = true;
  if (aborts_.idle()) aborts_.send({Command::abort, trim(who).empty() ? user_name() : who, "", reason});
}

void Session::attend() {
  if (!experiment().protocol.needs_safety_console || !may_steer() || HostClock::now() < next_attendance_)
    return;
  if (attendance_.idle()) attendance_.send({Command::attend, who.empty() ? "a safety console" : who});
  next_attendance_ = HostClock::now() + 500ms;
}

}  // namespace capnolab
