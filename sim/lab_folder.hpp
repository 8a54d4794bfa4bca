#pragma once

#include <string>
#include <vector>

#include "sim/emulators/bench.hpp"

namespace capnolab::sim {

/// The files through which the simulator speaks to tests and to `run`. One simulator holds a folder at a
/// time.
class LabFolder {
 public:
  /// Throws InputError.
  explicit LabFolder(const Path& dir);
  LabFolder(const LabFolder&) = delete;
  LabFolder& operator=(const LabFolder&) = delete;
  ~LabFolder();

  const Path& path() const { return dir_; }

  void write_rig(Pace pace, const std::vector<Installed>& instruments) const;
  void log_truth(const Body& body, const GasSupply& supply, int active_faults) const;
  void log_fault(Seconds time, const FaultSchedule::Change& change) const;
  void log_rejected_fault(Seconds time) const;

  /// The whole lines that inject.txt has gained since the last call.
  std::vector<std::string> injected_lines();

 private:
  Path dir_;
  Descriptor lock_;
  Descriptor truth_;
  Descriptor faults_;
  std::string injected_;  ///< as far as it has been handed out
};

}  // namespace capnolab::sim
