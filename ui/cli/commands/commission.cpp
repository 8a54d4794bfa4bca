#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/signals.hpp"
#include "core/text.hpp"
#include "orchestrator/commission/procedure.hpp"
#include "orchestrator/supervisor/port_claim.hpp"
#include "ui/cli/rig_source.hpp"

namespace capnolab {
namespace {

class AtTerminal final : public Technician {
 public:
  void tell(const std::string& text) override {
    for (const auto line : split(text, '\n')) std::fputs((printable(line) + "\n").c_str(), stdout);
    std::fflush(stdout);
  }

  std::optional<std::string> answer() override { return read_line(0); }

  std::optional<std::string> read_line(int timeout_ms) {
    for (pollfd wish{STDIN_FILENO, POLLIN, 0}; stop_signals() == 0 && poll(&wish, 1, timeout_ms) > 0;) {
      char letter = 0;
      if (read(STDIN_FILENO, &letter, 1) != 1)
        throw std::runtime_error("the bench test was cut short: its input has ended");
      if (letter == '\n') return std::exchange(line_, {});
      line_ += letter;
    }
    if (stop_signals() > 0) throw std::runtime_error("the bench test was interrupted");
    return std::nullopt;
  }

 private:
  std::string line_;
};

class Commission final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.optional("rig-file", rig_, "", "The rig to test");
    arguments.optional("--rig", rig_, "RIG", "The same");
    arguments.repeated("--only", only_, "INSTRUMENT", "Test just this one, and keep the other results");
    arguments.optional("--by", by_, "NAME", "Who tests it, for the record");
  }

  Rig chosen_rig(Documents& documents) const {
    if (rig_.empty()) throw InputError("name the rig to test");
    if (trim(by_).empty()) throw InputError("--by: a name is needed, for the record");
    const Path path = std::filesystem::absolute(find_document(rig_, "config"));
    if (documents.load("rig", path).find("simulator") != nullptr) {
      throw InputError(
          "a simulated rig needs no bench test; to practise, start 'capnolab sim' and name its rig.yaml");
    }
    Rig rig = read_rig(documents);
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
    AtTerminal terminal;
    terminal.tell(
        "This bench test gives CO2 with no safety monitor. Vent the mask's hose, and put each sensor on\n"
        "something that it can read. Type 'nobody' to confirm that nobody is on the mask.");
    std::optional<std::string> word;
    while (!word) word = terminal.read_line(200);
    if (lower_case(trim(*word)) != "nobody")
      throw InputError("it was not confirmed that nobody is on the mask");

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
