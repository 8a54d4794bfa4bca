#include "agents/features/hrv/hrv_agent.hpp"

#include <fmt/core.h>

#include <cmath>

#include "agents/models/live_model.hpp"

namespace capnolab {
namespace {

constexpr Hertz each_minute{1.0 / 60};
/// The feature behind each output after the first.
constexpr std::array shown_features{"rmssd_ms", "sdrr_ms", "lf_hf_ratio", "breath_rate_mean_per_min"};

}  // namespace

const FeatureKind hrv_feature{
    .name = "hrv",
    .input = rr_stream,
    .outputs = {{nn_stream, "ms"},
                {"rmssd", "ms", StreamKind::readings, each_minute},
                {"sdrr", "ms", StreamKind::readings, each_minute},
                {"lf_hf_ratio", "", StreamKind::readings, each_minute},
                {"rr_breath_rate", "1/min", StreamKind::readings, each_minute}},
    .objection =
        [](const StreamInfo& input) {
          return find_unit(input.unit).value_or(Unit{}).dimension == Dimension::time ? "" : "must be a time";
        },
    .takes_readings = true,
    .model = "pain",
    .model_outputs = {{pain_score_stream, "%", StreamKind::readings, each_minute},
                      {pain_alert_stream, "", StreamKind::readings, Hertz{1}}}};

HrvAgent::HrvAgent(Shell& shell, const Plan& plan, const Rig& rig)
    : shell_(shell), rig_(rig), spec_(rig.feature(hrv_feature)) {
  if (rig.stream(pain_score_stream) != nullptr)
    pain_.emplace(read_model(recorded_model(plan.recording, hrv_feature.model)).predictor);
  shell.bus().follow(process::orchestrator, topic_prefix(Event::kind));
  shell.bus().follow(spec_.input.source, topic_prefix(data_kind, rr_stream));
  if (shell.seat().epoch > 1) recall(plan.recording);
}

/// After a restart, the epochs and the person's baseline must stay what they were.
void HrvAgent::recall(const Path& folder) {
  Recording recording(folder);
  const auto events = recording.events();
  steps_ = RecentSteps(events);
  for (const auto& entry : events) {
    if (entry.event.type == "hrv_epoch") told_until_ = entry.time;
    if (entry.event.type == "pain_threshold") threshold_told_ = true;
  }
  for (const BeatInterval& interval : recorded_intervals(recording)) {
    if (const auto judged = screen_.push(interval.end, interval.ms)) intervals_.push_back(*judged);
    last_heard_ = interval.end;
  }
}

void HrvAgent::receive(RunTime /*now*/, const Message& message) {
  steps_.take(message);
  if (message.kind() != data_kind || message.time().time_since_epoch() <= last_heard_) return;
  last_heard_ = message.time().time_since_epoch();
  take(screen_.push(last_heard_,
                    message.values().front() * (1000 * find_unit(spec_.input.info.unit).value().in_base)));
}

void HrvAgent::take(const std::optional<BeatInterval>& interval) {
  if (!interval) return;
  intervals_.push_back(*interval);
  publish(spec_.outputs.front().name, RunTime(from_seconds(interval->end.count())),
          interval->kind == IntervalKind::normal ? interval->ms : missing);
}

RunTime HrvAgent::step(RunTime now) {
  if (now < next_step_) return next_step_;
  const RunTime judged_until(from_seconds(intervals_.empty() ? 0 : intervals_.back().end.count()));
  close_epochs(now, std::max(judged_until, now - rig_.pace.at_least(10s, 3s)));
  forget_closed();
  if (pain_) publish(pain_alert_stream, now, alert_ ? 1 : 0);
  return next_step_ = now + 1s;
}

bool HrvAgent::may_leave(RunTime now) {
  take(screen_.finish());
  close_epochs(now, now);
  return true;
}

void HrvAgent::close_epochs(RunTime now, RunTime heard_until) {
  for (const PlannedEpoch& planned :
       plan_epochs(steps_.periods(now), now, std::max(closed_until_, RunTime()))) {
    const RunTime middle = planned.start + (planned.end - planned.start) / 2;
    if (planned.start <= closed_until_) continue;
    if (planned.end == now || (planned.whole ? planned.start + epoch_length : planned.end) > heard_until)
      return;
    closed_until_ = planned.start;
    const HrvEpoch epoch = measure_epoch(planned.whole ? std::span(intervals_) : std::span<BeatInterval>(),
                                         planned.start.time_since_epoch());
    if (pain_ && planned.part == PainPart::baseline) pain_->add_baseline(epoch);
    if (planned.start <= told_until_) continue;

    for (std::size_t i = 0; i < shown_features.size(); ++i)
      publish(spec_.outputs.at(i + 1).name, middle, epoch[shown_features.at(i)]);
    Event event{"hrv_epoch", planned.step, planned.whole ? epoch.reason : "cut short"};
    for (std::size_t i = 0; i < epoch.features.size(); ++i) {
      if (!std::isnan(epoch.features[i])) event.details[hrv_feature_names()[i]] = epoch.features[i];
    }
    shell_.keep(event, planned.start);
    if (pain_) watch_for_pain(planned, epoch, now);
  }
}

void HrvAgent::forget_closed() {
  steps_.forget_before(closed_until_);
  const Seconds start = closed_until_.time_since_epoch();
  std::erase_if(intervals_, [&](const BeatInterval& interval) { return interval.end < start; });
}

void HrvAgent::watch_for_pain(const PlannedEpoch& planned, const HrvEpoch& epoch, RunTime now) {
  const Percent threshold = pain_.value().threshold();
  const Percent score = planned.part == PainPart::baseline ? Percent{missing} : pain_->score(epoch);
  publish(pain_score_stream, planned.start + (planned.end - planned.start) / 2, score.value);
  if (!std::isnan(score.value) && !std::exchange(threshold_told_, true))
    shell_.keep(Event{"pain_threshold",
                      "",
                      fmt::format("{:.0f} %", threshold.value),
                      "",
                      {{"threshold_pct", threshold.value}}},
                now);
  if (planned.part == PainPart::stimulus && std::isnan(threshold.value) &&
      !std::exchange(threshold_told_, true))
    shell_.keep(Event{"pain_threshold", "",
                      "none, so there will be no alert: the baseline had under three usable minutes"},
                now);
  if (!planned.whole || std::exchange(alert_, score > threshold) || !alert_) return;
  shell_.keep(
      Event{"pain_alert",
            "",
            fmt::format("the score is {:.0f} %, over this person's {:.0f} %", score.value, threshold.value),
            "",
            {{"score_pct", score.value}, {"threshold_pct", threshold.value}}},
      now);
}

void HrvAgent::publish(const std::string& stream, RunTime time, double value) {
  shell_.keep(rig_.stream(stream)->info, {time}, {&value, 1});
}

}  // namespace capnolab
