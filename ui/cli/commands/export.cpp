#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/export/csv_export.hpp"
#include "ui/cli/command.hpp"

namespace capnolab {
namespace {

class Export final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("recording", recording_, "", "A recording folder");
    arguments.required("--format", format_, "FORMAT",
                       "csv: a file for each stream, with the events and gaps");
    arguments.required("--out", out_, "PATH", "A new folder");
  }

  ExitStatus run() override {
    if (lower_case(format_) != "csv")
      throw InputError(fmt::format("--format: '{}' is not known; choose from: csv", format_));
    Recording recording(recording_);
    export_csv(recording, out_);
    fmt::print("Wrote {}\n", printable(out_));
    return ExitStatus::completed;
  }

  std::string recording_;
  std::string format_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Subcommand> export_command() { return std::make_unique<Export>(); }

}  // namespace capnolab
