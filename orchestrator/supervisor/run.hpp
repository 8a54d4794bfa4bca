#pragma once

#include <string>
#include <vector>

#include "agents/plan.hpp"
#include "core/bus/status_messages.hpp"
#include "orchestrator/protocol/experiment.hpp"
#include "orchestrator/supervisor/wakefulness.hpp"

namespace capnolab {

struct RunOrder {
  Documents documents;  ///< the protocol and the rig, with any profiles
  Path recording;
  std::string participant;
  std::string experimenter;
  bool unattended = false;
  bool hold = false;
  std::vector<ProcessEntry> other_processes;
  Path practice;  ///< the recording to take the multitask's difficulty from, if not the latest
};

/// One run, seen from the process that supervises it.
class Run {
 public:
  /// Checks all that can be checked with nothing started, then makes the recording.
  /// Throws InputError, and then leaves nothing behind.
  explicit Run(RunOrder order);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  const Plan& plan() const { return plan_; }

  /// Returns when every process has gone and the recording is sealed.
  /// Throws InputError if the preflight fails, and then removes the recording, which holds no exposure.
  void supervise();

 private:
  void create_recording(const RunOrder& order, const std::map<std::string, std::string>& models,
                        const std::vector<Check>& warnings);
  void remove_recording();

  Experiment experiment_;
  Plan plan_;
  std::vector<ProcessEntry> other_processes_;
  std::optional<Wakefulness> wakefulness_;
  std::vector<Descriptor> claims_;
  Descriptor live_mark_;
  bool made_folder_ = false;
};

/// The whole life of one of a run's other processes.
void run_agent(const Path& bus, const std::string& name, std::uint32_t epoch);

}  // namespace capnolab
