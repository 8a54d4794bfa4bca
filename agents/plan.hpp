#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/bus/status_messages.hpp"
#include "core/store/recording_writer.hpp"
#include "core/yaml.hpp"

namespace capnolab {

/// Everything that a run's processes are told when they start. It lies in the bus folder and never changes.
struct Plan {
  std::string run_id;
  std::string recording;
  std::string bus;
  std::string participant;
  std::string experimenter;
  bool unattended = false;
  bool hold = false;  ///< the protocol waits for an operator to start it
  double speed = 1;
  std::int64_t origin_ns = 0;  ///< the host's monotonic time when the run clock read zero
  std::int64_t utc_ns = 0;     ///< and UTC at that moment
  int supervisor_pid = 0;
  Documents documents;
  std::vector<Check> warnings;  ///< of the checks that were made before any process started

  Pace pace() const { return {speed}; }
  HostTime origin() const { return HostTime(Duration(origin_ns)); }
  UtcAnchor anchor() const { return {std::chrono::system_clock::time_point(Duration(utc_ns)), pace()}; }
  /// Only on the supervisor's own computer.
  RunTime now() const { return RunTime(pace().in_run(HostClock::now() - origin())); }

  static void fields(auto& self, auto&& field) {
    field("run_id", self.run_id);
    field("recording", self.recording);
    field("bus", self.bus);
    field("participant", self.participant);
    field("operator", self.experimenter);
    field("unattended", self.unattended);
    field("hold", self.hold);
    field("speed", self.speed);
    field("origin_ns", self.origin_ns);
    field("utc_ns", self.utc_ns);
    field("supervisor_pid", self.supervisor_pid);
    field("documents", self.documents.by_role);
    field("warnings", self.warnings);
  }
};

Plan read_plan(const Path& bus);

/// Saves the plan and marks its recording as live. The mark lasts while any process holds the descriptor,
/// so a crash cannot leave a stale one.
Descriptor announce(const Plan& plan);
/// Removes the mark, the disk reserve and the bus folder.
void withdraw(const Plan& plan);

bool is_live(const Path& recording);
/// The plan of the run that is writing `recording`, if one is. Throws InputError if it is another user's.
std::optional<Plan> find_live_run(const Path& recording);
/// This user's runs on this computer.
std::vector<Plan> live_runs();

/// Space held back in a live recording, so that the end of a run can be written even to a full disk.
inline constexpr const char* reserve_file = ".reserve";
inline constexpr std::int64_t reserve_bytes = 8 << 20;

}  // namespace capnolab
