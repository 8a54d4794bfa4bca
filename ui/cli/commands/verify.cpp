#include <fmt/core.h>

#include "core/json.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/terminal/summary.hpp"

namespace capnolab {
namespace {

struct VerifyReport {
  bool ok = false;
  Verification found;

  static void fields(auto& self, auto&& field) {
    field("ok", self.ok);
    field("sealed", self.found.sealed);
    field("last_hash", self.found.last_hash);
    field("events", self.found.events);
    field("samples", self.found.samples);
    field("problems", self.found.problems);
  }
};

class Verify final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("recording", recording_, "", "A recording folder");
    arguments.flag("--json", json_, "Print one JSON object");
  }

  ExitStatus run() override {
    Recording recording(recording_);
    const Verification found = verify(recording);
    const bool ok = found.problems.empty();
    fmt::print("{}", json_ ? to_json(VerifyReport{ok, found}, 2) + "\n" : summarise(found));
    return ok ? ExitStatus::completed : ExitStatus::failure;
  }

  std::string recording_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> verify_command() { return std::make_unique<Verify>(); }

}  // namespace capnolab
