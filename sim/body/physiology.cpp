#include "sim/body/physiology.hpp"

#include <algorithm>
#include <chrono>

namespace capnolab::sim {
namespace {

using namespace std::chrono_literals;

// Amounts of gas are in standard litres, so stores are in L/mmHg and conductances in L/min/mmHg.
constexpr double mmhg_per_standard_fraction = 863;  // also converts from body temperature
constexpr double lung_co2_store = 3.5 / mmhg_per_standard_fraction;
constexpr double lung_o2_store = 3.0 / mmhg_per_standard_fraction;
constexpr double tissue_co2_store = 0.03;                  // the well-perfused part, which fills in minutes
constexpr double blood_conductance = 6 * 0.0065;           // cardiac output times the slope of CO2 content
constexpr double conductance_per_exertion = 6.5 * 0.0065;  // the heart pumps more with each L/min of CO2
constexpr Watts power_per_litre_per_minute{400.4};         // of CO2, by Weir's equation
constexpr double respiratory_quotient = 0.85;
constexpr Litres dead_space{0.19};  // airways and mask
constexpr MmHg alveolar_arterial_gap{8};
constexpr MmHg skin_metabolism{1};
constexpr double skin_share_of_pao2 = 0.82;

Seconds minutes(double count) { return Seconds(60 * count); }

/// max(x, 0) with its corner rounded over a few mmHg.
double soft_ramp(double x) { return std::max(x, 0.0) + 2 * std::log1p(std::exp(-std::abs(x) / 2)); }

/// Severinghaus's fit to the oxygen dissociation curve.
Percent saturation(MmHg pao2) {
  const double cubic = pao2.value * (pao2.value * pao2.value + 150);
  return {100 * cubic / (cubic + 23400)};
}

MmHg steady_alveolar_o2(MmHg inspired, LitresPerMinute co2_production, LitresPerMinute ventilation) {
  return inspired - MmHg{mmhg_per_standard_fraction * (co2_production / ventilation) / respiratory_quotient};
}

}  // namespace

Physiology::Physiology(const Participant& person, std::uint64_t seed)
    : person_(person),
      random_(seed, "physiology"),
      site_random_(seed, "skin site"),
      resting_ventilation_(person.co2_production * (mmhg_per_standard_fraction / person.resting_paco2.value)),
      tissue_co2_(person.resting_paco2 + MmHg{person.co2_production.value / blood_conductance}),
      central_co2_(person.resting_paco2),
      peripheral_co2_(person.resting_paco2),
      alveolar_o2_(steady_alveolar_o2(partial_pressure(oxygen_in_air, dry_pressure), person.co2_production,
                                      resting_ventilation_)),
      skin_co2_(person.resting_paco2),
      skin_o2_(alveolar_o2_ - alveolar_arterial_gap) {
  vitals_.co2_production = person.co2_production;
  vitals_.paco2 = person.resting_paco2;
  vitals_.spo2 = saturation(skin_o2_);
  step(0s, Gas{});
}

void Physiology::set_work(Watts rate) {
  wanted_production_ = std::max(person_.co2_production, LitresPerMinute{rate / power_per_litre_per_minute});
}

void Physiology::step(Seconds step, const Gas& inspired) {
  age_ += step;
  vitals_.co2_production.value = follow(vitals_.co2_production.value, wanted_production_.value, step, 30s);
  breathe(step);
  exchange_co2(step, partial_pressure(inspired.co2, dry_pressure));
  exchange_o2(step, partial_pressure(inspired.o2, dry_pressure));
  beat(step);
  read_skin(step);
}

void Physiology::breathe(Seconds step) {
  central_co2_.value = follow(central_co2_.value, vitals_.paco2.value, step, 90s);
  peripheral_co2_.value = follow(peripheral_co2_.value, vitals_.paco2.value, step, 10s);
  const double rise = (central_co2_ * 0.75 + peripheral_co2_ * 0.25 - person_.resting_paco2).value;

  // An awake person's response is a dog-leg: shallow near rest, and steep past a threshold.
  const double threshold = person_.reflex_threshold.value;
  const double stimulus = 0.04 * rise + 0.96 * (soft_ramp(rise - threshold) - soft_ramp(-threshold));
  const double hypoxic = 0.04 * std::max(0.0, 92 - vitals_.spo2.value);
  const auto drive = resting_ventilation_ * (vitals_.co2_production / person_.co2_production + hypoxic) +
                     person_.ventilation_per_mmhg * stimulus;
  alveolar_ventilation_ = std::clamp(drive * (1 + drive_wander_.step(step, random_)),
                                     resting_ventilation_ * 0.4, LitresPerMinute{90});

  vitals_.breath_rate = person_.breath_rate * std::pow(alveolar_ventilation_ / resting_ventilation_, 0.35);
  vitals_.ventilation =
      alveolar_ventilation_ + LitresPerMinute{60 * vitals_.breath_rate.value * dead_space.value};
}

void Physiology::exchange_co2(Seconds step, MmHg inspired) {
  const double airway = alveolar_ventilation_.value / mmhg_per_standard_fraction;
  const double blood = blood_conductance + conductance_per_exertion * exertion().value;
  const double both = airway + blood;
  const double balance = (airway * inspired.value + blood * tissue_co2_.value) / both;
  vitals_.paco2.value = follow(vitals_.paco2.value, balance, step, minutes(lung_co2_store / both));
  const double carried_off = blood * (tissue_co2_ - vitals_.paco2).value;
  tissue_co2_.value += (vitals_.co2_production.value - carried_off) / tissue_co2_store * (step / minutes(1));
}

void Physiology::exchange_o2(Seconds step, MmHg inspired) {
  const MmHg balance = steady_alveolar_o2(inspired, vitals_.co2_production, alveolar_ventilation_);
  const Seconds lag = minutes(lung_o2_store * mmhg_per_standard_fraction / alveolar_ventilation_.value);
  alveolar_o2_.value = std::max(0.0, follow(alveolar_o2_.value, balance.value, step, lag));
  vitals_.pao2 = std::max(alveolar_o2_ - alveolar_arterial_gap, alveolar_o2_ * 0.8);
  vitals_.spo2.value = follow(vitals_.spo2.value, saturation(vitals_.pao2).value, step, 15s);
}

void Physiology::beat(Seconds step) {
  const Hertz first_nerves{4.0 / 60 * std::exp(-age_ / 10min)};
  const Hertz from_co2 =
      person_.heart_rate_per_mmhg * soft_ramp((central_co2_ - person_.resting_paco2).value - 10);
  const Hertz from_hypoxia{0.8 / 60 * std::max(0.0, 94 - vitals_.spo2.value)};
  const Hertz from_work{34.0 / 60 * exertion().value};
  const Hertz wander{heart_wander_.step(step, random_)};
  vitals_.heart_rate = std::min(
      person_.heart_rate + first_nerves + from_co2 + from_hypoxia + from_work + wander, Hertz{190.0 / 60});
}

void Physiology::read_skin(Seconds step) {
  const double at_site = vitals_.paco2.value + site_wander_.step(step, site_random_);
  skin_co2_.value = follow(skin_co2_.value, at_site, step, person_.skin_lag);
  skin_o2_.value = follow(skin_o2_.value, vitals_.pao2.value, step, person_.skin_lag / 2);

  // Cold skin reads low. Heat then raises its metabolism before it opens the vessels, which overshoots.
  const double cold = std::exp(-age_ / 90s);
  const double peaks = age_ / 7min;
  const MmHg warm_up = person_.skin_overshoot * (peaks * peaks * std::exp(2 - 2 * peaks)) - MmHg{4 * cold};
  const MmHg drift = person_.skin_drift_per_hour * (age_ / 1h);
  const MmHg noise{skin_wander_.step(step, random_)};
  vitals_.tcpco2 = std::max(skin_co2_ + skin_metabolism + warm_up + drift + noise, MmHg{0});
  vitals_.tcpo2 = skin_o2_ * (skin_share_of_pao2 * (1 - 0.3 * cold)) - noise * 2;
  vitals_.sensor_warming = age_ < 15min;
}

}  // namespace capnolab::sim
