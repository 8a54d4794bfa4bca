#include "sim/body/lungs.hpp"

#include <algorithm>

namespace capnolab::sim {
namespace {

constexpr Litres airways{0.14};
constexpr Litres front_width{0.018};  // of the boundary between airway gas and alveolar gas
constexpr Litres mask_mixing{0.025};
constexpr Litres vital_capacity{4};

}  // namespace

Lungs::Lungs(const Vitals& vitals, std::uint64_t seed) : random_(seed, "lungs"), end_tidal_(vitals.paco2) {
  start_breath(vitals);
}

void Lungs::start_breath(const Vitals& vitals) {
  const Seconds usual(1 / vitals.breath_rate.value);
  const bool sigh = random_.uniform(0, 1) < 0.01;
  const Seconds period = usual * std::exp(pace_.step(usual, random_)) * (sigh ? 1.4 : 1);
  const double depth = std::exp(0.07 * random_.normal()) * (sigh ? 1.4 : 1);
  inspiration_ = period * (0.41 + 0.02 * random_.normal());
  expiration_ = period - inspiration_;
  tidal_volume_ = std::min(Litres{vitals.ventilation.value / 60 * period.count() * depth}, vital_capacity);
  plateau_scale_ = 1 - 0.12 * std::log(depth);  // a deep breath dilutes the alveoli
}

Percent Lungs::expired_co2(MmHg paco2) const {
  const Litres expired = tidal_volume_ - volume_;
  const double alveolar_share = 1 / (1 + std::exp((airways - expired) / front_width));
  const double plateau = plateau_scale_ * (0.89 + 0.10 * (expired / tidal_volume_));
  const Percent alveolar{100 * (paco2 / dry_pressure)};
  return airway_co2_ + (alveolar - airway_co2_) * (alveolar_share * plateau);
}

void Lungs::step(Seconds step, const Vitals& vitals, Percent inspired_co2) {
  into_breath_ += step;
  if (into_breath_ >= inspiration_ + expiration_) {
    into_breath_ -= inspiration_ + expiration_;
    end_tidal_ = partial_pressure(mask_co2_, dry_pressure);
    start_breath(vitals);
  }

  const Litres before = volume_;
  if (inspiring()) {
    volume_ = tidal_volume_ * (0.5 - 0.5 * std::cos(std::numbers::pi * progress()));
    airway_co2_ = inspired_co2;
  } else {
    // Expiration is passive: its flow peaks early and fades into a pause.
    const double done = progress();
    const double left = (1 - done) * (1 - done);
    volume_ = tidal_volume_ * (left * left * (1 + 4 * done));
  }
  const Litres moved = volume_ - before;
  flow_ = {60 * moved.value / step.count()};

  const Percent arriving = inspiring() ? inspired_co2 : expired_co2(vitals.paco2);
  mask_co2_ = arriving + (mask_co2_ - arriving) * std::exp(-std::abs(moved / mask_mixing));
}

}  // namespace capnolab::sim
