#pragma once

#include <optional>
#include <vector>

#include "orchestrator/protocol/experiment.hpp"
#include "orchestrator/safety/finding.hpp"

namespace capnolab {

/// Checks that the blender does as it is told, and raises the top alarm when air is wanted and not seen.
class GasWatch {
 public:
  GasWatch(const GasLimits& limits, Pace pace);

  void take(const GasReport& report) { report_ = report; }
  /// Takes readings of any signal, and passes over all but the delivered O2.
  void take(const Reading& reading);
  /// What must stop the run. `wanted` is absent for the safe state.
  void judge(RunTime now, const std::optional<GasMix>& wanted, std::vector<Finding>& findings);
  /// Comes after judge(), since a stop changes what is wanted.
  void judge_air(RunTime now, bool air_wanted, std::vector<Finding>& findings);

  /// Breathable gas has been commanded, read back and measured, just now.
  bool air_confirmed(RunTime now) const { return air_doubt(now).empty(); }

 private:
  bool answering(RunTime now) const;
  std::string air_doubt(RunTime now) const;
  bool washing_out(RunTime now) const;

  GasLimits limits_;
  Duration silence_limit_;
  Duration command_limit_;
  GasReport report_;
  Percent o2_{missing};
  std::optional<GasMix> wanted_;
  std::optional<RunTime> unfollowed_since_;
  std::optional<RunTime> doubted_since_;
};

}  // namespace capnolab
