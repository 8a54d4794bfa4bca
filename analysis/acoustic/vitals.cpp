#include "analysis/acoustic/vitals.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/acoustic/transit.hpp"
#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

constexpr std::size_t second = 100;
constexpr std::size_t hop = 25;

/// A second this many times louder than the quieter ones round it is movement, whatever the gain.
constexpr double burst_ratio = 6;
constexpr double silence = 1e-10;  // what rounding leaves in the filters

double rms_of(std::span<const BodyFrame> frames) {
  double sum = 0;
  for (const BodyFrame& frame : frames) sum += frame.power;
  return std::sqrt(sum / static_cast<double>(frames.size()));
}

/// Nothing at all changes above the pulse's band, although the filters may still be settling.
bool is_silent(std::span<const BodyFrame> frames) {
  const double faintest = 1e-5 * rms_of(frames) + silence;
  return std::all_of(frames.begin(), frames.end(),
                     [&](const BodyFrame& frame) { return std::abs(frame.envelope) < faintest; });
}

/// A person who moves makes a sound that comes and goes. A hum, a hiss or a motor does not.
bool is_steady(std::span<const BodyFrame> frames) {
  std::vector<double> levels;
  for (std::size_t i = 0; i + 10 <= frames.size(); i += 10) levels.push_back(rms_of(frames.subspan(i, 10)));
  const auto [least, most] = std::ranges::minmax(levels);
  return most < 1.35 * least;
}

Seconds length_of(std::size_t frames) { return Seconds(static_cast<double>(frames) / body_frame_rate.value); }

}  // namespace

AcousticVitals::AcousticVitals(AcousticSetup setup, Hertz rate, VitalSigns wanted)
    : setup_(std::move(setup)), wanted_(wanted) {
  for (const AcousticSensor& sensor : setup_.sensors)
    ears_.push_back(
        {BodyFrontEnd(rate),
         {sensor.kind, setup_.periodogram, setup_.heart_rates.value_or(usual_heart_rates(sensor.kind))},
         {}});
}

Seconds AcousticVitals::now() const { return length_of(done_); }

std::span<const BodyFrame> AcousticVitals::latest(std::size_t sensor, std::size_t frames) const {
  return std::span(ears_[sensor].frames).first(done_ - dropped_).last(frames);
}

/// Why a sensor's last frames are of no use, or "". Up to `moving_share` of them may hold movement, but not
/// the newest.
std::string AcousticVitals::fault_of(std::size_t sensor, std::size_t frames, double moving_share) const {
  const auto window = latest(sensor, frames);
  if (std::isnan(rms_of(window))) return "no signal, or one at the input's limit";
  if (is_silent(window.last(2 * second))) return "a flat line: check the sensor";
  std::vector<double> levels;
  for (std::size_t i = 0; i + second <= frames; i += hop) levels.push_back(rms_of(window.subspan(i, second)));
  const double stated = setup_.sensors[sensor].motion_above;
  const double limit = std::isnan(stated) ? burst_ratio * quantile_of(levels, 0.5) : stated;
  if (levels.back() > limit && is_steady(window.last(second))) return "a loud steady noise: check the sensor";
  const auto moving =
      std::count_if(levels.begin(), levels.end(), [&](double level) { return level > limit; });
  return levels.back() > limit ||
                 static_cast<double>(moving) > moving_share * static_cast<double>(levels.size())
             ? "movement"
             : "";
}

void AcousticVitals::add_activity(HeartWindow& window) {
  for (std::size_t sensor = 0; sensor < ears_.size(); ++sensor) {
    const auto frames = latest(sensor, second);
    // A sensor that is dead or drowned says nothing of whether the person is still.
    const bool drowned = rms_of(frames) > setup_.sensors[sensor].motion_above && is_steady(frames);
    window.rms.push_back(is_silent(frames) || drowned ? missing : rms_of(frames));
    window.activity.value =
        std::fmax(window.activity.value, 100 * window.rms.back() / setup_.sensors[sensor].motion_above);
  }
}

/// Both ends of an interval come from one window, and from where that knows what lies on either side.
void AcousticVitals::add_intervals(const HeardBeats& heard, Seconds start, AcousticFindings& findings) {
  for (std::size_t i = 1; i + 1 < heard.beats.size(); ++i) {
    const Seconds length = heard.beats[i] - heard.beats[i - 1];
    if (start + heard.beats[i] < last_beat_ + length * 0.6) continue;
    last_beat_ = start + heard.beats[i];
    findings.intervals.push_back({last_beat_, length});
  }
}

void AcousticVitals::listen_to_heart(AcousticFindings& findings) {
  HeartWindow window{now() - length_of(heart_window_frames), now()};
  add_activity(window);
  std::vector<HeardBeats> heard(ears_.size());
  std::size_t best = 0;
  for (std::size_t sensor = 0; sensor < ears_.size(); ++sensor) {
    heard[sensor].reason = fault_of(sensor, heart_window_frames, 0);
    if (heard[sensor].reason.empty())
      heard[sensor] = ears_[sensor].listener.listen(latest(sensor, heart_window_frames));
    if (heard[sensor].reason.empty() &&
        (!heard[best].reason.empty() || heard[sensor].clarity > heard[best].clarity))
      best = sensor;
  }
  window.bpm = heard[best].bpm;
  window.clarity = heard[best].clarity;
  window.reason = heard[best].reason;
  if (window.reason.empty()) window.sensor = setup_.sensors[best].name;
  if (const auto pair = setup_.transit;
      pair && heard[pair->first].reason.empty() && heard[pair->second].reason.empty()) {
    window.transit = transit_time(latest(pair->first, heart_window_frames),
                                  latest(pair->second, heart_window_frames), Seconds(60 / window.bpm));
  }
  add_intervals(heard[best], window.start, findings);
  findings.heart.push_back(std::move(window));
}

BreathWindow AcousticVitals::listen_to_breath(std::size_t frames) const {
  BreathWindow best;
  for (std::size_t sensor = 0; sensor < ears_.size(); ++sensor) {
    HeardBreathing heard{.reason = fault_of(sensor, frames, 0.2)};
    if (heard.reason.empty()) heard = hear_breathing(latest(sensor, frames));
    if (sensor == 0 || (heard.reason.empty() && (!best.reason.empty() || heard.clarity > best.clarity)))
      best = {heard, now() - length_of(frames), now(),
              heard.reason.empty() ? setup_.sensors[sensor].name : ""};
  }
  return best;
}

AcousticFindings AcousticVitals::push(std::size_t sensor, std::span<const double> samples) {
  const auto fresh = ears_.at(sensor).front_end.push(samples);
  ears_[sensor].frames.insert(ears_[sensor].frames.end(), fresh.begin(), fresh.end());
  AcousticFindings findings;
  const auto has_more = [&](const Ear& ear) { return dropped_ + ear.frames.size() >= done_ + hop; };
  while (std::all_of(ears_.begin(), ears_.end(), has_more)) {
    done_ += hop;
    if (wanted_ != VitalSigns::breath && done_ >= heart_window_frames) listen_to_heart(findings);
    if (wanted_ != VitalSigns::heart && done_ >= breath_window_frames && done_ % second == 0)
      findings.breath.push_back(listen_to_breath(breath_window_frames));
  }
  if (done_ - dropped_ > 2 * breath_window_frames) {
    const std::size_t old = done_ - dropped_ - breath_window_frames;
    for (Ear& ear : ears_) ear.frames.erase(ear.frames.begin(), ear.frames.begin() + static_cast<long>(old));
    dropped_ += old;
  }
  return findings;
}

AcousticFindings AcousticVitals::finish() {
  if (wanted_ == VitalSigns::heart || done_ < 15 * second || done_ >= breath_window_frames) return {};
  return {.breath = {listen_to_breath(done_)}};
}

}  // namespace capnolab
