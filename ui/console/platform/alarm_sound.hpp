#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <thread>

#include "core/bus/status_messages.hpp"

namespace capnolab {

inline constexpr Hertz alarm_sound_rate{22050};

/// Part of a priority's repeating pattern, from sample `position` on: the more urgent, the more pulses,
/// the higher and the more often.
void alarm_tones(Priority priority, long position, std::span<float> samples);

/// Plays alarms on the default output, from a thread of its own.
class AlarmSound {
 public:
  AlarmSound();

  /// Call it every frame. If the calls stop while `watching`, the window has frozen, and that sounds as high.
  void set(std::optional<Priority> priority, bool watching);
  /// False when there is no output, so that the screen can say so.
  bool works() const { return works_; }

 private:
  void play(const std::stop_token& stop);
  std::optional<Priority> wanted() const;

  std::atomic<int> priority_{-1};
  std::atomic<HostTime> frozen_from_{HostTime::max()};
  std::atomic<bool> works_{true};
  std::jthread thread_;
};

}  // namespace capnolab
