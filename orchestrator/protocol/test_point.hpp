#pragma once

#include <optional>
#include <vector>

#include "orchestrator/protocol/protocol.hpp"

namespace capnolab {

// The figures of NASA's standard procedure for suit CO2 washout.
inline constexpr Duration standard_steady_time = 5min;
inline constexpr Percent standard_steady_band{10};
inline constexpr Duration standard_calibration_life = 2h;
inline constexpr const char* metabolic_rate_stream = "metabolic_rate";

/// Table 2. No workload means rest. Nothing above 3000 BTU/h, which the table does not cover.
std::optional<Duration> standard_recording_time(std::optional<Watts> workload);

/// A `test_point` becomes three steps: reaching a steady state, recording, and confirming the record.
std::vector<Step> read_test_point(const YamlNode& node, const std::string& name);

}  // namespace capnolab
