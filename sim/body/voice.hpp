#pragma once

#include <array>

#include "sim/body/body.hpp"

namespace capnolab::sim {

/// Syllables with no words: a buzz through three formants, on each breath out. As PCO2 rises the voice gets
/// higher, quicker and breathier. That is invented, so that a model has something to find.
class Voice {
 public:
  Voice(Hertz rate, std::uint64_t seed);

  /// Follows each of the body's ticks.
  void tick(const Body& body);
  bool is_sounding() const { return loudness_ > 0; }
  /// The next sample, where full scale is 1.
  double next();

 private:
  struct Formant {
    double pull = 0;
    double damping = 0;
    double last = 0;
    double before = 0;
  };

  void start_syllable(double strain);

  Hertz rate_;
  Random random_;
  Hertz usual_pitch_;
  std::array<Formant, 3> formants_{};
  Seconds into_syllable_{};
  Seconds syllable_{};
  double accent_ = 1;
  double loudness_ = 0;
  double breathiness_ = 0;
  double cycles_per_sample_ = 0;
  double phase_ = 0;
};

}  // namespace capnolab::sim
