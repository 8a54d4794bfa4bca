#pragma once

#include <map>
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

  void write_rig(const LabOptions& options, const std::vector<Installed>& instruments) const;
  void log_truth(const Body& body, const GasSupply& supply, int active_faults) const;
  void log_fault(Seconds time, const FaultSchedule::Change& change) const;
  void log_rejected_fault(Seconds time) const;

  /// The whole lines that inject.txt or cues.txt has gained since the last call.
  std::vector<std::string> new_lines(const std::string& file);

 private:
  Path dir_;
  Descriptor lock_;
  Descriptor truth_;
  Descriptor faults_;
  std::map<std::string, std::string> handed_out_;  ///< by file
};

}  // namespace capnolab::sim
