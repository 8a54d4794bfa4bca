#include <fmt/core.h>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/text.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

class Init final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.optional("folder", folder_, "", "The lab's folder");
  }

  /// A file that the lab has already is never replaced.
  void copy(const Path& from, const Path& to) {
    namespace fs = std::filesystem;
    if (fs::is_directory(from)) {
      fs::create_directories(to);
      for (const auto& entry : fs::directory_iterator(from)) copy(entry.path(), to / entry.path().filename());
    } else if (fs::exists(fs::symlink_status(to))) {
      ++kept_;
    } else {
      fs::copy_file(from, to);
      fs::permissions(to, fs::perms::owner_write, fs::perm_options::add);
      ++copied_;
    }
  }

  ExitStatus run() override {
    const Path folder = folder_;
    try {
      std::filesystem::create_directories(folder / "recordings");
      copy(shipped_file("protocols"), folder / "protocols");
      copy(shipped_file("examples"), folder / "examples");
      copy(shipped_file("config/profiles"), folder / "rigs/profiles");
      copy(shipped_file("config/lab-example.yaml"), folder / "rigs/lab.yaml");
      for (const char* rig :
           {"desk.yaml", "eeg-example.yaml", "eye-tracker-example.yaml", "heart-example.yaml", "sim.yaml",
            "sim-eeg.yaml", "sim-heart.yaml", "sim-suit.yaml", "suit-example.yaml"})
        copy(shipped_file("config") / rig, folder / "rigs" / rig);
    } catch (const std::system_error& error) {
      throw InputError(fmt::format("cannot make a lab's folder in {}: {}", folder_, error.code().message()));
    }
    fmt::print(
        "Copied {} files into {}{}. From there, try:\n"
        "  capnolab run protocols/demo.yaml --rig rigs/sim.yaml --participant V01 --out recordings/v01\n"
        "Then fit rigs/lab.yaml and rigs/profiles to your instruments.\n",
        copied_, printable(folder_),
        kept_ > 0 ? fmt::format(", and kept the {} that were there", kept_) : "");
    return ExitStatus::completed;
  }

  std::string folder_ = ".";
  int copied_ = 0;
  int kept_ = 0;
};

}  // namespace

std::unique_ptr<Subcommand> init_command() { return std::make_unique<Init>(); }

}  // namespace capnolab
