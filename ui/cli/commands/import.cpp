#include "agents/import/import.hpp"

#include <fmt/core.h>

#include "core/installation.hpp"
#include "core/store/recording.hpp"
#include "ui/cli/file_arguments.hpp"
#include "ui/cli/terminal/progress_line.hpp"
#include "ui/cli/terminal/summary.hpp"

namespace capnolab {
namespace {

class Import final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("file", file_, "", readable_formats);
    arguments.required("--out", out_, "RECORDING", "A new folder for the recording");
    arguments.optional("--participant", participant_, "ID", "The participant's code in your study");
    arguments.optional("--name", name_, "STREAM",
                       "What to call a single column: co2 or flow gets its breaths found, and ecg its beats");
    arguments.optional("--by", who_, "NAME", "Who imports it, for the record");
    reading_.declare(arguments);
  }

  ExitStatus run() override {
    import_file(
        {file_, out_, reading_.options(), name_, participant_, who_, ProgressLine("Importing").callback()});
    Recording recording(out_);
    fmt::print("{}\n{:<24} {:<8} {:>11} {:>11}\n", summarise(recording, false), "stream", "unit", "rate, Hz",
               "samples");
    for (const auto& [id, info, source, samples, digest] : recording.streams()) {
      fmt::print("{:<24} {:<8} {:>11} {:>11}\n", info.name, info.unit,
                 info.rate.value > 0 ? fmt::format("{:g}", info.rate.value) : "uneven", samples);
    }
    return ExitStatus::completed;
  }

  std::string file_;
  std::string out_;
  std::string participant_ = "unknown";
  std::string name_;
  std::string who_ = user_name();
  FileArguments reading_;
};

}  // namespace

std::unique_ptr<Subcommand> import_command() { return std::make_unique<Import>(); }

}  // namespace capnolab
