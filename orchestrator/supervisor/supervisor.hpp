#pragma once

#include <memory>
#include <string>
#include <vector>

#include "agents/plan.hpp"
#include "agents/rig.hpp"
#include "agents/run_view.hpp"
#include "agents/shell/shell.hpp"
#include "orchestrator/supervisor/child.hpp"

namespace capnolab {

/// Starts a run's processes, restarts any that die or hang, and ends them in order once the run has finished.
/// It decides nothing about the gas, so little can go wrong in it.
class Supervisor final : public Agent {
 public:
  /// `live_mark` goes to every child. `others` are listed in the status and otherwise left alone.
  Supervisor(Shell& shell, const Plan& plan, const Rig& rig, int live_mark, std::vector<ProcessEntry> others);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime now) override;
  bool may_leave(RunTime now) override;

 private:
  /// The order of leaving: each group's last data must find the next still there.
  enum class Group { instruments, features, control, recorder, gone };
  struct Ward {
    std::string name;
    Group group;
    Duration hang_limit;
    std::unique_ptr<Child> child;
    std::uint32_t epoch = 0;
    HostTime started;
    HostTime deadline;  // for its next heartbeat; with no child, for the next start
    int quick_deaths = 0;
    bool dismissed = false;
    bool killed = false;
  };

  void tend(RunTime now, Ward& ward);
  void start(RunTime now, Ward& ward);
  void begin_leaving();
  void wind_down();
  void publish_processes();

  Shell& shell_;
  const Plan& plan_;
  int live_mark_;
  std::vector<ProcessEntry> others_;
  std::vector<Ward> wards_;
  HostTime last_step_ = HostClock::now();
  HostTime next_list_;
  std::optional<HostTime> interrupted_;
  std::optional<Group> leaving_;
  HostTime group_deadline_;
};

}  // namespace capnolab
