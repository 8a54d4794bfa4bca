#include "sim/suit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace capnolab::sim {
namespace {

/// From a concentration in the suit to one at sea level with the same pressure in the lungs.
constexpr double to_sea_level = (Suit::pressure - MmHg{47}) / dry_pressure;

/// Fitted so that the minimum TWA comes near what Kim and others (2020) measured in the EMU.
MmHg helmet_pco2(LitresPerMinute co2_production) { return {8.1 * std::pow(co2_production.value, 0.56)}; }

double bump(double distance, double width) { return std::exp(-distance * distance / (width * width)); }

}  // namespace

Suit::Suit(bool poor, std::uint64_t seed, double lapses_per_breath)
    : poor_(poor), lapses_per_breath_(lapses_per_breath), random_(seed, "suit") {}

Gas Suit::inspired() const { return {helmet_ * to_sea_level, oxygen_in_air * to_sea_level}; }

void Suit::choose_lapse() {
  const bool lapses = random_.uniform(0, 1) < lapses_per_breath_;
  lapse_ = lapses ? static_cast<Lapse>(1 + random_.bits() % 3) : Lapse::none;
  lapse_size_ = random_.uniform(0, 1);
  lapse_moment_ = random_.uniform(0.4, 0.8);
  mixing_now_ = mixing_.step(Seconds(3), random_);
}

/// How much exhaled gas reaches the probe during an inspiration.
double Suit::stale_share(double progress) const {
  switch (lapse_) {
    case Lapse::talking:  // a word breaks into the breath
      return (0.1 + 0.2 * lapse_size_) * bump(progress - lapse_moment_, 0.1);
    case Lapse::cough:
      return (0.3 + 0.6 * lapse_size_) * bump(progress - lapse_moment_, 0.08);
    case Lapse::head_turn:  // the mouth leaves the stream from the vent
      return (0.1 + 0.15 * lapse_size_) * std::clamp((progress - lapse_moment_ + 0.2) / 0.4, 0.0, 1.0);
    default:
      return 0;
  }
}

/// How much of the helmet's gas reaches it during an expiration.
double Suit::fresh_share(double progress, Seconds time) const {
  const double syllables = 0.5 + 0.5 * std::sin(2 * std::numbers::pi * 3.5 * time.count());
  if (lapse_ == Lapse::talking) return (0.15 + 0.3 * lapse_size_) * progress * (0.4 + 0.6 * syllables);
  return lapse_ == Lapse::head_turn ? 0.3 * lapse_size_ * progress * progress : 0;
}

void Suit::step(const Body& body) {
  const Lungs& lungs = body.lungs();
  if (inspiring_ && !lungs.inspiring()) choose_lapse();
  inspiring_ = lungs.inspiring();

  const LitresPerMinute production = body.vitals().co2_production * (1 + effort_.step(Body::tick, random_));
  outlet_.value = follow(outlet_.value, 100 * (production / ventilation), Body::tick, Seconds(12));
  const double kept = 100 * (helmet_pco2(production) / pressure) * (poor_ ? 2.2 : 1) * (1 + mixing_now_);
  helmet_.value = follow(helmet_.value, kept, Body::tick, Seconds(4));

  if (!inspiring_) exhaled_ = lungs.mask_co2() * (1 / to_sea_level);
  const double share =
      inspiring_ ? stale_share(lungs.progress()) : 1 - fresh_share(lungs.progress(), body.time());
  const Percent arriving = helmet_ + (exhaled_ - helmet_) * share;
  const bool lingers = poor_ && inspiring_ && arriving < probe_;
  probe_.value = follow(probe_.value, arriving.value, Body::tick, Seconds(lingers ? 0.2 : 0.03));
}

}  // namespace capnolab::sim
