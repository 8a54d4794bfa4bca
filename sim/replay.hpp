#pragma once

#include <optional>

#include "sim/lab.hpp"

namespace capnolab::sim {

/// Throws InputError.
void check_replays(const std::vector<Replay>& replays);

/// Plays the replay of one signal, if there is one. Times are on the instrument's own clock.
class Playback {
 public:
  /// `replays` must outlive this.
  Playback(const std::vector<Replay>& replays, std::string_view signal);

  /// Puts the first sample at `time`. Only the first call counts.
  void start(Seconds time);

  /// For waveforms: interpolated, and the last value once the recording is over.
  std::optional<double> interpolated(Seconds time) const;
  /// For slow values: the latest sample, and nothing once the recording is over.
  std::optional<double> held(Seconds time) const;

 private:
  std::optional<double> position(Seconds time) const;

  const Replay* replay_ = nullptr;
  std::optional<Seconds> start_;
};

}  // namespace capnolab::sim
