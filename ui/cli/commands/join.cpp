#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "core/error.hpp"
#include "core/signals.hpp"
#include "orchestrator/supervisor/child.hpp"
#include "orchestrator/supervisor/remote_instrument.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

constexpr int inherited_pulse = 3;
constexpr Duration hang_limit = 5s;

void say(const std::string& text) {
  std::fputs((text + "\n").c_str(), stdout);
  std::fflush(stdout);
}

/// Serves one run after another, each through a child that is replaced if it dies or hangs.
class Join final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("key", file_, "", "An instrument's key file, with the run's address");
    arguments.optional("--clock-drift", drift_ppm_, -900, 900,
                       "Simulated rigs only: falsify this computer's clock by so many ppm");
    arguments.flag("--once", once_, "Serve one run in this process, with nothing to restart it");
    arguments.flag("--pulse", pulse_, "For the supervising 'join': write to descriptor 3 as a sign of life");
  }

  ExitStatus run() override {
    const KeyFile key = read_key_file(file_);
    catch_stop_signals();
    if (once_) {
      serve_once(key);
      return ExitStatus::completed;
    }
    if (key.address.empty()) join_run(key, 0s);
    const Path folder = make_bus_folder();
    say(fmt::format("Serving runs at {} until Ctrl-C.", key.address));
    std::string refusal;
    while (stop_signals() == 0 && refusal.empty()) refusal = supervise_one(folder / "agent.log");
    std::filesystem::remove_all(folder);
    if (!refusal.empty()) throw InputError(refusal);
    return ExitStatus::completed;
  }

  void serve_once(const KeyFile& key) const {
    prctl(PR_SET_NAME, "capnolab");
    const int pulse = pulse_ ? inherited_pulse : -1;
    for (const int parent = getppid(); stop_signals() == 0 && getppid() == parent;) {
      if (pulse_) std::ignore = write(pulse, ".", 1);
      auto session = join_run(key, 1s);
      if (!session) continue;
      if (session->welcome.role != Role::instrument) {
        throw InputError(
            "this is not an instrument's key; use it with 'capnolab status', 'abort' and the like");
      }
      return serve_instrument(std::move(*session), pulse, drift_ppm_.value_or(0));
    }
  }

  /// Returns the child's complaint if it refused its input, since trying again would not help.
  std::string supervise_one(const Path& log) const {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK) != 0) throw_errno("cannot make a pipe");
    const Descriptor from_child(ends[0]);
    const Descriptor to_parent(ends[1]);
    Child child({"join", file_, "--once", "--pulse", fmt::format("--clock-drift={}", drift_ppm_.value_or(0))},
                log, to_parent.get());
    for (HostTime heard = HostClock::now(); !child.fate();) {
      pollfd wish{from_child.get(), POLLIN, 0};
      poll(&wish, 1, 100);
      std::array<char, 256> pulses{};
      if (read(from_child.get(), pulses.data(), pulses.size()) > 0) heard = HostClock::now();
      if (HostClock::now() - heard > hang_limit) child.signal(SIGKILL);
      if (stop_signals() > 0) {
        child.end();
        return {};
      }
    }
    const std::string fate = child.fate().value();
    const std::string refused = "exited with status 2: capnolab: ";
    if (fate.starts_with(refused)) return fate.substr(refused.size());
    say(fate == "exited with status 0" ? "The run is over. Waiting for the next."
                                       : "The agent " + fate + ". Starting it again.");
    return {};
  }

  std::string file_;
  std::optional<double> drift_ppm_;
  bool once_ = false;
  bool pulse_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> join_command() { return std::make_unique<Join>(); }

}  // namespace capnolab
