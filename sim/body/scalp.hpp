#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "sim/body/body.hpp"

namespace capnolab::sim {

/// EEG from rhythms that follow the mind, with blinks, the heartbeat, offsets and 50 Hz hum.
class Scalp {
 public:
  /// Each input is an electrode of the 10-10 system, VEOG, HEOG or ECG.
  Scalp(std::span<const std::string_view> inputs, Hertz rate, std::uint64_t seed);

  /// The next sample of each input, in microvolts. `ago` counts back from the body's last tick.
  const std::vector<double>& next(const Body& body, Seconds ago);

 private:
  static constexpr std::size_t rhythm_count = 5;

  /// Noise through a resonance, with a spread of 1.
  struct Rhythm {
    double pull = 0;
    double damping = 0;
    double drive = 0;
    double now = 0;
    double before = 0;
  };

  struct Input {
    std::array<double, rhythm_count> rhythms{};
    double blink = 0;
    double heart = 0;
    double hum = 0;
    double offset = 0;
    double background = 0;
  };

  double blink_now();

  Random random_;
  Seconds period_;
  Seconds time_{};
  Seconds next_blink_{1};
  std::array<Rhythm, rhythm_count> rhythms_;
  std::vector<Input> inputs_;
  std::vector<double> frame_;
};

}  // namespace capnolab::sim
