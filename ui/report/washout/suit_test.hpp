#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/washout/washout.hpp"
#include "core/store/recording.hpp"
#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

/// One attempt at recording a test point, with its automatic analysis.
struct PointRecord {
  std::int64_t id = 0;  ///< of the event that began it
  std::size_t step = 0;
  PointSpec spec;
  int attempt = 1;
  std::string set_aside;  ///< why it does not count; empty if it does
  RunTime start;          ///< of the first sample
  RunTime end;
  MmHg total_pressure{missing};
  MmHg ambient{missing};
  Watts metabolic_rate{missing};
  std::vector<std::string> deviations;
  std::vector<double> pco2;  ///< in mmHg, at washout_rate
  Washout washout;

  std::string title() const {
    return attempt == 1 ? spec.name : spec.name + ", attempt " + std::to_string(attempt);
  }
};

struct SuitTest {
  Path folder;
  RunFacts facts;
  Ending ending;
  Experiment experiment;
  std::vector<RecordedEvent> events;
  std::vector<PointRecord> points;
};

bool is_suit_test(Recording& recording);
/// Throws InputError unless the recording's protocol has test points.
SuitTest read_suit_test(Recording& recording);

/// All that departs from the standard set-up and procedure, point by point after the rig's own.
std::vector<std::string> deviations_of(const SuitTest& test);

/// "rest" or "1000 BTU/h".
std::string describe_workload(std::optional<Watts> workload);
double in_btu_per_hour(Watts power);

}  // namespace capnolab
