#include "sim/body/voice.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace capnolab::sim {

Voice::Voice(Hertz rate, std::uint64_t seed)
    : rate_(rate), random_(seed, "voice"), usual_pitch_{random_.uniform(95, 210)} {}

void Voice::start_syllable(double strain) {
  // The first three formants of five vowels, in hertz.
  constexpr std::array<std::array<double, 3>, 5> vowels{
      {{730, 1090, 2440}, {530, 1840, 2480}, {300, 2250, 3000}, {570, 840, 2410}, {320, 900, 2240}}};
  const auto& vowel = vowels.at(random_.bits() % vowels.size());
  for (std::size_t i = 0; i < formants_.size(); ++i) {
    const double radius = std::exp(-std::numbers::pi * (90 + 40 * static_cast<double>(i)) / rate_.value);
    formants_.at(i) = {2 * radius * std::cos(2 * std::numbers::pi * vowel.at(i) / rate_.value),
                       radius * radius};
  }
  into_syllable_ = {};
  syllable_ = Seconds(random_.uniform(0.16, 0.3) / (1 + 0.2 * strain));
  accent_ = std::exp(0.05 * random_.normal());
}

void Voice::tick(const Body& body) {
  const Lungs& lungs = body.lungs();
  const double strain = std::clamp((body.vitals().paco2.value - 39) / 20, 0.0, 2.0);
  into_syllable_ += Body::tick;
  if (into_syllable_ >= syllable_ && body.is_reading() && !lungs.inspiring() && lungs.progress() < 0.8)
    start_syllable(strain);
  const double done = into_syllable_ / syllable_ / 0.85;
  loudness_ = done < 1 ? 0.05 * accent_ * std::sin(std::numbers::pi * done) : 0;
  if (!is_sounding()) return;
  const double fall = lungs.inspiring() ? 1 : lungs.progress();
  cycles_per_sample_ = usual_pitch_ / rate_ * accent_ * (1 + 0.15 * strain) * (1.08 - 0.16 * fall) *
                       (1 + 0.004 * random_.normal());
  breathiness_ = 0.3 + strain;
}

double Voice::next() {
  phase_ += cycles_per_sample_ - (phase_ >= 1 ? 1 : 0);
  double sound =
      loudness_ * (1 - 2 * phase_ + breathiness_ * static_cast<std::int32_t>(random_.bits()) * 0x1p-31);
  for (Formant& formant : formants_) {
    sound = (1 - formant.pull + formant.damping) * sound + formant.pull * formant.last -
            formant.damping * formant.before;
    formant.before = formant.last;
    formant.last = sound;
  }
  return sound;
}

}  // namespace capnolab::sim
