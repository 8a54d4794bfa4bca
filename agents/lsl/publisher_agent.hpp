#pragma once

#include <map>
#include <optional>

#include "agents/plan.hpp"
#include "agents/rig.hpp"
#include "agents/shell/shell.hpp"
#include "drivers/lsl/outlet.hpp"

namespace capnolab {

/// Passes streams and markers on to Lab Streaming Layer. Nothing comes back through it.
class LslPublisherAgent final : public Agent {
 public:
  LslPublisherAgent(Shell& shell, const Plan& plan, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime /*now*/) override { return RunTime::max(); }
  bool may_leave(RunTime now) override;

 private:
  Shell& shell_;
  std::map<std::string, lsl::Outlet, std::less<>> outlets_;
  std::optional<lsl::Outlet> markers_;
  RunTime last_marker_;
};

}  // namespace capnolab
