#include "agents/features/acoustic/acoustic_agent.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "agents/features/acoustic/setup.hpp"
#include "core/store/recording.hpp"

namespace capnolab {

AcousticAgent::AcousticAgent(Shell& shell, const Plan& plan, const Rig& rig)
    : shell_(shell),
      rig_(rig),
      setup_(rig.acoustic.value()),
      rate_(rig.feature(acoustic_feature).input.info.rate),
      times_(rate_) {
  if (setup_.transit) shell.bus().follow(process::orchestrator, topic_prefix(Event::kind));
  for (const AcousticSensor& sensor : setup_.sensors)
    shell.bus().follow(rig.stream(sensor.name)->source, topic_prefix(data_kind, sensor.name));
  if (shell.seat().epoch == 1) return;
  for (auto& entry : Recording(plan.recording).events()) {
    auto& details = entry.event.details;
    if (entry.event.type == "cuff_calibrated")
      cuff_ = {{details["systolic_mmhg"]}, Seconds(details["transit_ms"] / 1000)};
  }
}

void AcousticAgent::receive(RunTime now, const Message& message) {
  if (message.holds<Event>()) take(message.as<Event>(), now);
  if (message.kind() != data_kind) return;
  const auto sensor =
      std::find_if(setup_.sensors.begin(), setup_.sensors.end(),
                   [&](const AcousticSensor& each) { return each.name == message.subject(); });
  std::erase_if(blocks_, [&](const auto& held) {
    return held.second.header.epoch != message.header.epoch ||
           held.second.header.index != message.header.index;
  });
  blocks_[sensor - setup_.sensors.begin()] = message;
  if (blocks_.size() == setup_.sensors.size()) take_blocks();
}

void AcousticAgent::take_blocks() {
  const auto blocks = std::exchange(blocks_, {});
  if (!times_.follows_on(blocks.at(0))) {
    vitals_.emplace(setup_, rate_);
    quarters_ = 0;
  }
  times_.take(blocks.at(0));
  fill_first_windows();
  for (const auto& [sensor, block] : blocks) {
    const AcousticFindings findings = vitals_.value().push(sensor, block.values());
    for (const HeartWindow& window : findings.heart) take(window);
    for (const BreathWindow& window : findings.breath)
      publish(acoustic_stream::breath_rate, times_.at(window.end), window.per_min);
    for (const auto [end, length] : findings.intervals)
      publish(acoustic_stream::rr, times_.at(end), 1000 * length.count());
  }
}

/// Until a window is full its values are missing, which is not the same as lost. No movement has been heard
/// meanwhile.
void AcousticAgent::fill_first_windows() {
  for (Seconds time; (time = Seconds(quarters_ + 1) / 4) <= times_.length() &&
                     time < Seconds(breath_window_frames / body_frame_rate.value);
       ++quarters_) {
    for (const StreamInfo& stream : rig_.feature(acoustic_feature).outputs) {
      const bool due =
          stream.name == acoustic_stream::breath_rate
              ? quarters_ % 4 == 3
              : stream.rate.value > 0 && time < Seconds(heart_window_frames / body_frame_rate.value);
      const RunTime stamp = times_.at(time);
      if (!last_motion_) last_motion_ = stamp;
      if (due)
        publish(stream.name.c_str(), stamp,
                stream.name == acoustic_stream::motionless ? to_seconds(stamp - *last_motion_) : missing);
    }
  }
}

void AcousticAgent::take(const HeartWindow& window) {
  const RunTime time = times_.at(window.end);
  publish(acoustic_stream::heart_rate, time, window.bpm);
  publish(acoustic_stream::activity, time, window.activity.value);
  // A gap does not start the count again, or a loose cable would hold the alarm off.
  if (!last_motion_ || window.activity > Percent{100}) last_motion_ = time;
  publish(acoustic_stream::motionless, time,
          std::isnan(window.activity.value) ? missing : to_seconds(time - last_motion_.value()));
  tell(window, time);
  if (!setup_.transit) return;

  publish(acoustic_stream::transit, time, 1000 * window.transit.count());
  publish(systolic_trend_stream, time, cuff_ ? cuff_->systolic_at(window.transit).value : missing);
  if (!std::isnan(window.transit.count())) transits_.emplace_back(time, window.transit);
  while (!transits_.empty() && time - transits_.front().first > CuffCalibration::span) transits_.pop_front();
}

/// Only a state that lasts is worth a line in the record.
void AcousticAgent::tell(const HeartWindow& window, RunTime time) {
  const bool heard = window.reason.empty();
  const std::string state = heard ? "heard" : window.reason;
  if (std::exchange(state_, state) != state) state_since_ = time;
  if (time - state_since_ < 2s || std::exchange(told_, state) == state) return;
  shell_.keep(Event{heard ? "signal_found" : "signal_withheld", shell_.seat().name,
                    heard ? "heart rate from " + window.sensor
                          : "no heart rate from the body sounds: " + window.reason},
              time);
}

void AcousticAgent::take(const Event& event, RunTime now) {
  if (event.type != "entered" || event.name != acoustic_stream::cuff) return;
  std::vector<double> recent;
  for (const auto& [time, transit] : transits_) {
    if (now - time <= CuffCalibration::span) recent.push_back(transit.count());
  }
  const auto calibration = calibrate_cuff({event.details.at("value")}, recent);
  if (!calibration)
    return shell_.keep(
        Event{"cuff_unused", "",
              "the last 30 s gave too few transit times; have the participant keep still, and measure again"},
        now);
  cuff_ = calibration;
  const double ms = 1000 * cuff_->transit.count();
  shell_.keep(Event{"cuff_calibrated",
                    "",
                    fmt::format("{:.0f} mmHg at a transit time of {:.1f} ms", cuff_->systolic.value, ms),
                    "",
                    {{"systolic_mmhg", cuff_->systolic.value}, {"transit_ms", ms}}},
              now);
}

void AcousticAgent::publish(const char* stream, RunTime time, double value) {
  shell_.keep(rig_.stream(stream)->info, {time}, {&value, 1});
}

}  // namespace capnolab
