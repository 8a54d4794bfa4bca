#include "orchestrator/supervisor/run.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

class AgentProcess final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("name", name_, "", "Which process to be");
    arguments.required("--bus", bus_, "DIR", "The run's bus folder");
    arguments.optional("--epoch", epoch_, 1, 1 << 30, "Which start of that process this is");
  }

  ExitStatus run() override {
    // With no epoch it counts as restarted, so one started by hand can never give gas.
    run_agent(bus_, name_, static_cast<std::uint32_t>(epoch_.value_or(1 << 30)));
    return ExitStatus::completed;
  }

  std::string name_;
  std::string bus_;
  std::optional<std::int64_t> epoch_;
};

}  // namespace

std::unique_ptr<Subcommand> agent_command() { return std::make_unique<AgentProcess>(); }

}  // namespace capnolab
