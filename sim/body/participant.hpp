#pragma once

#include <cstdint>
#include <string>

#include "core/units.hpp"

namespace capnolab::sim {

/// What differs between people. The defaults are the `typical` participant.
struct Participant {
  MmHg resting_paco2{39};
  LitresPerMinute co2_production{0.25};
  Hertz breath_rate{13.0 / 60};

  MmHg reflex_threshold{15.5};              ///< the rise in PCO2 at which breathing starts to climb
  LitresPerMinute ventilation_per_mmhg{2};  ///< and how steeply it climbs from there

  Hertz heart_rate{78.0 / 60};
  Hertz heart_rate_per_mmhg{1.05 / 60};

  Seconds skin_lag{80};
  MmHg skin_overshoot{4};  ///< the largest error of the warming sensor
  MmHg skin_drift_per_hour{0};
  MmHg skin_wander{0};  ///< the SD of a slow wander of the PCO2 under the sensor
};

/// A shipped name or a file. Throws InputError.
Participant load_participant(const std::string& name_or_file);

/// One of a population around `typical`, whose spread follows the exposure study's.
Participant draw_participant(std::uint64_t seed);

}  // namespace capnolab::sim
