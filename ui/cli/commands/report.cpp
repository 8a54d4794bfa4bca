#include "ui/report/washout/report.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/terminal/progress_line.hpp"
#include "ui/report/run/run_report.hpp"

namespace capnolab {
namespace {

class Report final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.words("recordings", recordings_, "One recording, or several suit tests");
    arguments.optional("--out", out_, "FILE", "The HTML file (default: in the recording)");
    arguments.optional("--cutoff", cutoff_, "PRESSURE",
                       "Suit tests: give the probability of a PICO2 under this");
  }

  void report_suit_tests() const {
    std::optional<MmHg> cutoff;
    if (!cutoff_.empty()) cutoff = parse_quantity<MmHg>(cutoff_);
    if (cutoff && cutoff->value <= 0) throw InputError("--cutoff must be above zero");
    std::vector<SuitTest> tests;
    for (const auto& folder : recordings_) {
      Recording recording(folder);
      if (!is_suit_test(recording))
        throw InputError(folder + " is not a suit test; to compare other recordings, use 'capnolab study'");
      tests.push_back(read_suit_test(recording));
    }
    const Path file = out_.empty() ? Path(recordings_.front()) / "washout.html" : Path(out_);
    const bool draft = write_washout_report(tests, cutoff, file);
    fmt::print(
        "Wrote {} and {}{}\n", printable(file.string()),
        printable(Path(file).replace_extension(".csv").string()),
        draft ? ". It is a DRAFT until the breaths are reviewed, in 'capnolab console RECORDING'." : "");
  }

  ExitStatus run() override {
    if (recordings_.empty()) throw InputError("name a recording");
    if (out_.empty() && recordings_.size() > 1)
      throw InputError("a report on several recordings needs --out");
    if (!out_.empty() && Path(out_).extension() != ".html") throw InputError("--out must end in .html");
    Recording recording(recordings_.front());
    const bool suit = recordings_.size() > 1 || !cutoff_.empty() || is_suit_test(recording);
    if (suit) report_suit_tests();
    if (suit && !out_.empty()) return ExitStatus::completed;
    const Path file = out_.empty() ? recording.folder() / run_report_file : Path(out_);
    write_file(file, run_report(recording, ProgressLine("Reading").callback()));
    fmt::print("Wrote {}\n", printable(file.string()));
    return ExitStatus::completed;
  }

  std::vector<std::string> recordings_;
  std::string out_;
  std::string cutoff_;
};

}  // namespace

std::unique_ptr<Subcommand> report_command() { return std::make_unique<Report>(); }

}  // namespace capnolab
