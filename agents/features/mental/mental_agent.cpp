#include "agents/features/mental/mental_agent.hpp"

#include "agents/models/live_model.hpp"
#include "core/text.hpp"
#include "drivers/routes.hpp"

namespace capnolab {
namespace {

constexpr Hertz each_second{1};
constexpr const char* quality_stream = "eeg_quality";
constexpr std::array score_streams{fatigue_score_stream, stress_score_stream, attention_score_stream};
/// A moment's movement is nobody's business.
constexpr int seconds_before_trouble = 10;

StreamInfo percent_each_second(const char* name) { return {name, "%", StreamKind::readings, each_second}; }

std::optional<MentalModel> model_of(const Plan& plan, const Rig& rig) {
  if (rig.stream(stress_score_stream) == nullptr) return std::nullopt;
  const Path file = recorded_model(plan.recording, mental_kind);
  return parse_mental_model(read_model_bytes(file), file);
}

}  // namespace

const FeatureKind mental_feature{
    .name = "mental-state",
    .input = eeg_stream,
    .outputs = {percent_each_second(quality_stream)},
    .objection =
        [](const StreamInfo& input) {
          return objection_to({input.labels, input.rate});
        },
    .model = mental_kind,
    .model_outputs = {percent_each_second(fatigue_score_stream), percent_each_second(stress_score_stream),
                      percent_each_second(attention_score_stream)},
    .for_each_channel = StreamInfo{electrode_state_stream, "", StreamKind::waveform, each_second}};

MentalAgent::MentalAgent(Shell& shell, const Plan& plan, const Rig& rig)
    : shell_(shell),
      rig_(rig),
      model_(model_of(plan, rig)),
      segmenter_(model_ ? model_->cleaning.layout : rig.eeg_layout().value()),
      seconds_lost_(rig.stream(eeg_stream)->info.channels) {
  shell.bus().follow(rig.stream(eeg_stream)->source, topic_prefix(data_kind, eeg_stream));
  if (!model_) return;
  cleaner_.emplace(model_->cleaning);
  for (const Scorer& scorer : model_->scorers) {
    const char* name = heart_stream_of(scorer);
    if (name == nullptr) continue;
    shell.bus().follow(rig.stream(name)->source, topic_prefix(data_kind, name));
    heard_until_[name] = {};
  }
}

void MentalAgent::receive(RunTime /*now*/, const Message& message) {
  const Seconds start = message.time().time_since_epoch();
  const Seconds period(message.header.period_ns / 1e9);
  const auto values = message.values();
  if (message.subject() == eeg_stream)
    return segmenter_.push({start, period, values}, [&](const EegSegment& segment) { take(segment); });
  heard_until_[std::string(message.subject())] = start + period * static_cast<double>(values.size());
  if (message.subject() == nn_stream) return heart_.add_interval(start, values.front());
  heart_.add_ecg(start, period, values, millivolts_in(rig_.stream(ecg_stream)->info.unit));
}

void MentalAgent::take(const EegSegment& segment) {
  std::vector<double> states;
  for (const Contact contact : segment.contacts) {
    int& lost = seconds_lost_[states.size()];
    lost = is_usable(contact) ? 0 : lost + 1;
    states.push_back(static_cast<double>(contact));
  }
  const double usable =
      100 * static_cast<double>(std::ranges::count(seconds_lost_, 0)) / static_cast<double>(states.size());
  publish(electrode_state_stream, segment.end, states);
  publish(quality_stream, segment.end, {&usable, 1});
  if (cleaner_) waiting_.push_back(cleaner_->measure(segment));
}

RunTime MentalAgent::step(RunTime now) {
  // Waiting for the beats makes a live score the same as one that is worked out later.
  const auto is_ready = [&](Seconds end) {
    return now.time_since_epoch() - end > rig_.pace.at_least(400ms, 400ms) ||
           std::ranges::all_of(heard_until_,
                               [&](const auto& heard) { return heard.second >= end - heart_delay; });
  };
  while (!waiting_.empty() && is_ready(waiting_.front().end)) score_next();
  // The heart goes on when the cap has fallen silent.
  if (waiting_.empty()) heart_.forget_before(now.time_since_epoch() - rig_.pace.at_least(10min, 1min));
  return RunTime::max();
}

bool MentalAgent::may_leave(RunTime /*now*/) {
  while (!waiting_.empty()) score_next();
  return true;
}

void MentalAgent::score_next() {
  const MentalWindow window = trailing_.push(std::move(waiting_.front()), heart_);
  waiting_.pop_front();
  heart_.forget_before(window.end);
  for (const MentalState state : mental_states) {
    const Percent score = model_.value().score(state, window);
    publish(score_streams.at(static_cast<std::size_t>(state)), window.end, {&score.value, 1});
  }
}

void MentalAgent::publish(const char* stream, Seconds time, std::span<const double> values) {
  const StreamInfo& info = rig_.stream(stream)->info;
  shell_.keep(info, {RunTime(from_seconds(time.count())), info.kind == StreamKind::waveform ? 1e9 : 0},
              values);
}

void MentalAgent::report(Heartbeat& heartbeat) const {
  std::vector<std::string> lost;
  for (std::size_t i = 0; i < seconds_lost_.size(); ++i) {
    if (seconds_lost_[i] >= seconds_before_trouble) lost.push_back(rig_.stream(eeg_stream)->info.labels[i]);
  }
  if (lost.empty()) return;
  heartbeat.trouble = Trouble{lost.size() > 6 ? "many electrodes are noisy or dead"
                                              : "check the contact of " + join(lost, ", ")};
}

}  // namespace capnolab
