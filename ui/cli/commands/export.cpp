#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/export/export.hpp"
#include "drivers/files/data_file.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/terminal/progress_line.hpp"

namespace capnolab {
namespace {

const std::map<std::string, void (*)(Recording&, const ExportOrder&)> exporters{
    {"bids", export_bids},         {"csv", export_csv}, {"edf", export_edf},
    {"passages", export_passages}, {"wav", export_wav}, {"xdf", export_xdf}};

class Export final : public Subcommand {
  void declare(Arguments& arguments) override {
    for (const auto& [name, exporter] : exporters) formats_.push_back(name);
    arguments.required("recording", recording_, "", "A recording folder");
    arguments.required("--format", format_, "FORMAT", join(formats_, ", "));
    arguments.required("--out", out_, "PATH", "A new file for edf and xdf; otherwise a new folder");
    arguments.optional("--rate", rate_, "HZ",
                       "For csv: the rate of the table that holds every stream (default: 1 Hz)");
  }

  ExitStatus run() override {
    const auto exporter = exporters.find(lower_case(format_));
    if (exporter == exporters.end())
      throw InputError(
          fmt::format("--format: '{}' is not known; choose from: {}", format_, join(formats_, ", ")));
    if (!rate_.empty() && exporter->first != "csv")
      throw InputError("--rate is for csv; the other formats keep each stream's own rate");
    const Hertz rate = ReadOptions{.rate = rate_}.given_rate().value_or(Hertz{1});
    if (rate.value > 10000) throw InputError("--rate must be 10 kHz or less");
    Recording recording(recording_);
    exporter->second(recording, {out_, rate, ProgressLine("Exporting").callback()});
    fmt::print("Wrote {}\n", printable(out_));
    return ExitStatus::completed;
  }

  std::vector<std::string> formats_;
  std::string recording_;
  std::string format_;
  std::string out_;
  std::string rate_;
};

}  // namespace

std::unique_ptr<Subcommand> export_command() { return std::make_unique<Export>(); }

}  // namespace capnolab
