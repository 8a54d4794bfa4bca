#pragma once

#include <memory>
#include <vector>

#include "agents/rig.hpp"
#include "core/bus/status_messages.hpp"
#include "orchestrator/supervisor/child.hpp"
#include "ui/cli/lab_arguments.hpp"

namespace capnolab {

/// A bare name such as "demo" means the shipped file of that name in `folder`. A path is never
/// second-guessed.
Path find_document(const std::string& given, const char* folder);

/// For work at the bench, with no run. Throws InputError, also for a rig that would start its own simulator.
Rig read_bench_rig(const std::string& given, Documents& documents);

/// Loads the rig that --rig names. If that asks for a simulator, this starts one and keeps it for its life.
class RigSource {
 public:
  /// Throws InputError, also when simulator options are given for a rig that starts none.
  RigSource(const std::string& given, LabArguments lab, Documents& documents);
  RigSource(const RigSource&) = delete;
  RigSource& operator=(const RigSource&) = delete;
  ~RigSource();

  const Rig& rig() const { return rig_; }
  std::vector<ProcessEntry> processes() const;
  /// Ends the simulator, and copies its own account of the run into the recording.
  void keep_truth(const Path& recording);

 private:
  void start_simulator(const YamlNode& root, LabArguments lab);
  void clean_up();

  Path folder_;
  std::unique_ptr<Child> simulator_;
  Rig rig_;
};

}  // namespace capnolab
