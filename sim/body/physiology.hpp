#pragma once

#include <cstdint>

#include "core/units.hpp"
#include "sim/body/participant.hpp"
#include "sim/dynamics.hpp"

namespace capnolab::sim {

/// Gas in the lungs is saturated with water vapour; concentrations are of what is left when it is dried.
inline constexpr MmHg dry_pressure = standard_pressure - MmHg{47};

/// Dry concentrations. The default is air, whose trace of CO2 is left out.
struct Gas {
  Percent co2;
  Percent o2 = oxygen_in_air;
};

struct Vitals {
  MmHg paco2;
  MmHg pao2;
  Percent spo2;
  LitresPerMinute ventilation;  ///< at the mouth
  Hertz breath_rate;
  Hertz heart_rate;

  MmHg tcpco2;  ///< as the skin sensor reads it, with its lag, errors and noise
  MmHg tcpo2;
  bool sensor_warming = true;
  LitresPerMinute co2_production;
};

/// Gas exchange, the chemoreflex, heart rate and the skin sensor, averaged over breaths and beats.
/// It has no waveforms and no I/O, so whole protocols can be rehearsed on it.
class Physiology {
 public:
  Physiology(const Participant& person, std::uint64_t seed);

  /// Accurate for steps of up to a second.
  void step(Seconds step, const Gas& inspired);

  /// The metabolic rate to reach. Anything below the resting rate means rest.
  void set_work(Watts rate);
  const Vitals& vitals() const { return vitals_; }

 private:
  LitresPerMinute exertion() const { return vitals_.co2_production - person_.co2_production; }
  void breathe(Seconds step);
  void exchange_co2(Seconds step, MmHg inspired);
  void exchange_o2(Seconds step, MmHg inspired);
  void beat(Seconds step);
  void read_skin(Seconds step);

  Participant person_;
  Random random_;
  Random site_random_;
  Seconds age_{0};
  Vitals vitals_;

  LitresPerMinute resting_ventilation_;  ///< alveolar, as is the next
  LitresPerMinute alveolar_ventilation_;
  LitresPerMinute wanted_production_ = person_.co2_production;
  MmHg tissue_co2_;
  MmHg central_co2_;     ///< at the brainstem's chemoreceptors
  MmHg peripheral_co2_;  ///< at the carotid bodies
  MmHg alveolar_o2_;
  MmHg skin_co2_;
  MmHg skin_o2_;

  Wander drive_wander_{0.03, Seconds(20)};
  Wander heart_wander_{1.2 / 60, Seconds(30)};
  Wander skin_wander_{0.15, Seconds(4)};
  Wander site_wander_{person_.skin_wander.value, Seconds(600)};
};

}  // namespace capnolab::sim
