#pragma once

#include <optional>
#include <string>

#include "orchestrator/commission/record.hpp"

namespace capnolab {

/// The person at the bench.
class Technician {
 public:
  virtual ~Technician() = default;
  virtual void tell(const std::string& text) = 0;
  /// A line that they have typed, if there is one. Never blocks. Throws if they have gone.
  virtual std::optional<std::string> answer() = 0;
};

/// Leads the technician through one instrument's bench test. A blender is left on the safe gas, and no wait
/// for a person keeps the CO2 on for more than a minute. `by` and `when` are left for the caller.
BenchResult bench_test(const Rig& rig, const RigInstrument& entry, Technician& technician);

}  // namespace capnolab
