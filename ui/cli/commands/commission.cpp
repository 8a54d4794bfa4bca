#include <fmt/core.h>
#include <unistd.h>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/signals.hpp"
#include "core/text.hpp"
#include "orchestrator/commission/procedure.hpp"
#include "orchestrator/supervisor/port_claim.hpp"
#include "ui/cli/rig_source.hpp"
#include "ui/cli/terminal/dialogue.hpp"

namespace capnolab {
namespace {

class Commission final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.optional("rig-file", rig_, "", "The rig to test");
    arguments.optional("--rig", rig_, "RIG", "The same");
    arguments.repeated("--only", only_, "INSTRUMENT", "Test just this one, and keep the other results");
    arguments.optional("--by", by_, "NAME", "Who tests it, for the record");
  }

  Rig chosen_rig(Documents& documents) const {
    if (trim(by_).empty()) throw InputError("--by: a name is needed, for the record");
    Rig rig = read_bench_rig(rig_, documents);
    std::vector<std::string> names(rig.instruments.size());
    std::transform(rig.instruments.begin(), rig.instruments.end(), names.begin(),
                   [](const auto& entry) { return entry.name; });
    for (const auto& name : only_) {
      if (rig.instrument(name) == nullptr)
        throw InputError(fmt::format("the rig has no '{}'; {}", name, suggest(name, names)));
    }
    // A remote instrument is tested on its own computer, by name.
    std::erase_if(rig.instruments, [&](const RigInstrument& entry) {
      return only_.empty() ? entry.remote : std::find(only_.begin(), only_.end(), entry.name) == only_.end();
    });
    for (auto& entry : rig.instruments) entry.remote = false;
    return rig;
  }

  ExitStatus run() override {
    Documents documents;
    const Rig rig = chosen_rig(documents);
    CommissioningRecord record = read_commissioning(rig, documents);
    const auto claims = claim_ports(rig);
    if (access(commissioning_file(rig).parent_path().c_str(), W_OK) != 0) {
      throw InputError("cannot write the results to " + commissioning_file(rig).string());
    }
    catch_stop_signals();
    Dialogue terminal("the bench test");
    const std::string word = terminal.ask(
        "This bench test gives CO2 with no safety monitor. Vent the mask's hose, and put each sensor on\n"
        "something that it can read. Type 'nobody' to confirm that nobody is on the mask.");
    if (lower_case(word) != "nobody") throw InputError("it was not confirmed that nobody is on the mask");

    bool all_passed = true;
    for (const auto& entry : rig.instruments) {
      terminal.tell(fmt::format("\n== {} ({}; wire protocol: {})", entry.name, entry.instrument.driver,
                                entry.instrument.attested));
      BenchResult result = bench_test(rig, entry, terminal);
      result.when = format_utc(std::chrono::system_clock::now());
      result.by = by_;
      record[entry.name] = result;
      write_commissioning(rig, record);
      terminal.tell(result.passed ? entry.name + " PASSED"
                                  : fmt::format("{} FAILED: {}", entry.name, result.remark));
      if (result.fails_safe == false)
        terminal.tell("It does NOT fail safe: if its link is lost, only the recovery switch stops the CO2.");
      all_passed = all_passed && result.passed;
    }
    terminal.tell("\nThe results are in " + commissioning_file(rig).string());
    return all_passed ? ExitStatus::completed : ExitStatus::failure;
  }

  std::string rig_;
  std::vector<std::string> only_;
  std::string by_ = user_name();
};

}  // namespace

std::unique_ptr<Subcommand> commission_command() { return std::make_unique<Commission>(); }

}  // namespace capnolab
