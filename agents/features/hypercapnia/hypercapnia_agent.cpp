#include "agents/features/hypercapnia/hypercapnia_agent.hpp"

#include <algorithm>

#include "agents/models/live_model.hpp"
#include "core/store/periods.hpp"

namespace capnolab {

const FeatureKind hypercapnia_feature{
    .name = "hypercapnia",
    .input = "mask_audio",
    .outputs = {{breath_divergence_stream, "%"}},
    .objection =
        [](const StreamInfo& input) {
          return input.kind == StreamKind::audio && input.channels == 1 ? "" : "must be mono audio";
        },
    .model = "breath",
    .model_outputs = {{estimated_co2_stream, "%"}}};

HypercapniaAgent::HypercapniaAgent(Shell& shell, const Plan& plan, const Rig& rig)
    : shell_(shell), rig_(rig) {
  const RecordedStream& sound = *rig.stream(hypercapnia_feature.input);
  rate_ = sound.info.rate;
  if (rig.stream(estimated_co2_stream) != nullptr)
    model_ = read_model(recorded_model(plan.recording, hypercapnia_feature.model));
  shell.bus().follow(process::orchestrator, topic_prefix(Event::kind));
  shell.bus().follow(sound.source, topic_prefix(data_kind, sound.info.name));
  if (shell.seat().epoch > 1) recall(plan.recording);
}

/// After a restart, the person's baseline must stay what it was.
void HypercapniaAgent::recall(const Path& recording) {
  const auto events = Recording(recording).events();
  steps_ = RecentSteps(events);
  for (const auto& entry : events) {
    if (entry.event.type != "breath_baseline") continue;
    for (const auto& name : breath_windows.feature_names(false))
      baseline_.push_back(entry.event.details.at(name));
    return;
  }
}

void HypercapniaAgent::receive(RunTime /*now*/, const Message& message) {
  if (message.kind() == data_kind)
    return listen({message.time(), message.header.period_ns, message.values()});
  steps_.take(message);
}

void HypercapniaAgent::listen(const SampleBlock& block) {
  const auto first_from = [](RunTime time) {
    return Clip(breath_windows.spans({time, time + 1min}).front());
  };
  if (!clip_) clip_ = first_from(std::max(block.time, RunTime()));
  for (clip_->take(block); clip_->is_over(); clip_->take(block)) {
    judge(*clip_);
    clip_ = first_from(std::max(clip_->span().to, block.time - 1ms));
  }
}

void HypercapniaAgent::judge(const Clip& clip) {
  const TimeSpan span = clip.span();
  steps_.forget_before(span.from);
  const auto periods = steps_.periods(span.to);
  const bool may_be_baseline = std::any_of(periods.begin(), periods.end(), [&](const Period& period) {
    return period.reference && !period.spoken && period.covers(span.from, span.to);
  });
  const bool ready = !baseline_.empty() || (model_ && !model_->divergence);
  if (!ready && !may_be_baseline) return;
  if (is_spoken_in(periods, span)) return publish(span.to, missing, missing);

  const auto [windows, refusal] = breath_windows.windows_of(clip, rate_);
  if (std::exchange(last_refusal_, refusal) != refusal && !refusal.empty())
    shell_.keep(Event{"no_breath_estimate", "", refusal}, span.to);
  if (windows.empty()) return publish(span.to, missing, missing);
  const std::vector<double>& spectrum = windows.front().values;
  if (baseline_.empty() && may_be_baseline) {
    baseline_ = spectrum;
    Event taken{"breath_baseline"};
    for (const auto& name : breath_windows.feature_names(false))
      taken.details.emplace(name, spectrum[taken.details.size()]);
    return shell_.keep(taken, span.to);
  }
  const auto change = baseline_.empty() ? std::vector{missing} : breath_windows.diverge(spectrum, baseline_);
  publish(span.to, change.front(),
          model_ ? model_->predictor(model_->divergence ? change : spectrum).value : missing);
}

void HypercapniaAgent::publish(RunTime time, double divergence, double estimate) {
  shell_.keep(hypercapnia_feature.outputs.front(), {time}, {&divergence, 1});
  if (model_) shell_.keep(rig_.stream(estimated_co2_stream)->info, {time}, {&estimate, 1});
}

}  // namespace capnolab
