#include <fmt/core.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "core/signals.hpp"
#include "ui/cli/lab_arguments.hpp"

namespace capnolab {
namespace {

class Sim final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("--dir", dir_, "DIR", "Where to write rig.yaml and truth.csv");
    lab_.declare(arguments);
    arguments.optional("--parent", parent_, 1, 1 << 30,
                       "For 'run': once this process has gone, remove DIR and leave");
  }

  ExitStatus run() override {
    const LabOptions options = lab_.options(dir_);
    catch_stop_signals();
    prctl(PR_SET_NAME, "capnolab");
    bool announced = false;
    std::optional<HostTime> orphaned;
    run_lab(options, [&] {
      if (!std::exchange(announced, true)) {
        fmt::print("Simulating a lab until Ctrl-C. Its rig is {}\n", (options.dir / "rig.yaml").string());
        std::fflush(stdout);
      }
      if (parent_ && !orphaned && getppid() != *parent_) orphaned = HostClock::now();
      // It outlives the run's other orphans, which need it to confirm air.
      return stop_signals() == 0 && (!orphaned || HostClock::now() - *orphaned < 5s);
    });
    if (orphaned) remove_own_files(options.dir);
    return ExitStatus::completed;
  }

  static void remove_own_files(const Path& dir) {
    std::error_code ignored;
    if (dir.filename().string().starts_with("capnolab-") &&
        std::filesystem::exists(dir / "simulator.log", ignored)) {
      std::filesystem::remove_all(dir, ignored);
    }
  }

  std::string dir_;
  LabArguments lab_;
  std::optional<std::int64_t> parent_;
};

}  // namespace

std::unique_ptr<Subcommand> sim_command() { return std::make_unique<Sim>(); }

}  // namespace capnolab
