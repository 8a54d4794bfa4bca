#include "ui/console/platform/alarm_sound.hpp"
#include "drivers/link.hpp"
#include "drivers/links/sound_system.hpp"

#include <portaudio.h>

#include <array>
#include <numbers>

namespace capnolab {
namespace {

struct Pattern {
  double pitch_hz;
  double pulse_s;
  double repeat_s;
  std::vector<double> starts_s;
};

const std::array<Pattern, 3> patterns{
    {{440, 0.2, 20, {0}},
     {587, 0.18, 6, {0, 0.32, 0.64}},
     {880, 0.1, 4, {0, 0.17, 0.34, 0.7, 0.87, 1.5, 1.67, 1.84, 2.2, 2.37}}}};

}  // namespace

void alarm_tones(Priority priority, long position, std::span<float> samples) {
  const Pattern& pattern = patterns.at(static_cast<std::size_t>(priority));
  for (float& sample : samples) {
    const double time = std::fmod(static_cast<double>(position++) / alarm_sound_rate.value, pattern.repeat_s);
    double level = 0;
    for (const double start : pattern.starts_s) {
      level += std::clamp(std::min(time - start, start + pattern.pulse_s - time) / 0.015, 0.0, 1.0);
    }
    // Overtones make a sound easier to place in a room.
    const double phase = 2 * std::numbers::pi * pattern.pitch_hz * time;
    sample = level == 0 ? 0
                        : static_cast<float>(level * (0.4 * std::sin(phase) + 0.2 * std::sin(2 * phase) +
                                                      0.12 * std::sin(3 * phase)));
  }
}

AlarmSound::AlarmSound()
    : thread_([this](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
          play(stop);
          works_ = false;
          // Someone may yet plug in a speaker.
          for (int i = 0; i < 100 && !stop.stop_requested(); ++i) std::this_thread::sleep_for(100ms);
        }
      }) {}

void AlarmSound::set(std::optional<Priority> priority, bool watching) {
  priority_ = priority ? static_cast<int>(*priority) : -1;
  frozen_from_ = watching ? HostClock::now() + 4s : HostTime::max();
}

std::optional<Priority> AlarmSound::wanted() const {
  if (HostClock::now() > frozen_from_.load()) return Priority::high;
  const int priority = priority_;
  return priority < 0 ? std::nullopt : std::optional(static_cast<Priority>(priority));
}

void AlarmSound::play(const std::stop_token& stop) {
  std::optional<SoundSystem> system;
  try {
    system.emplace();
  } catch (const LinkError&) {
    return;
  }
  PaStream* stream = nullptr;
  if (const Hush hush; Pa_OpenDefaultStream(&stream, 0, 1, paFloat32, alarm_sound_rate.value, 1024, nullptr,
                                            nullptr) != paNoError)
    return;
  Pa_StartStream(stream);
  works_ = true;
  std::array<float, 1024> block{};
  std::optional<Priority> playing;
  for (long position = 0; !stop.stop_requested(); position += block.size()) {
    if (const auto now = wanted(); std::exchange(playing, now) != now) position = 0;
    block.fill(0);
    if (playing) alarm_tones(*playing, position, block);
    const PaError status = Pa_WriteStream(stream, block.data(), block.size());
    if (status != paNoError && status != paOutputUnderflowed) break;
  }
  Pa_CloseStream(stream);
}

}  // namespace capnolab
