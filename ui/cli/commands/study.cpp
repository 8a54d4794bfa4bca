#include "ui/report/study/study.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/terminal/progress_line.hpp"

namespace capnolab {
namespace {

class StudyRecordings final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("folder", folder_, "", "A folder of recordings, one for each participant");
    arguments.optional("--out", out_, "DIR", "Where to put the results (default: FOLDER/study)");
    arguments.repeated("--measure", measures_, "NAME",
                       "A stream, STREAM_rise for its rise from the baseline, or score_NAME");
    arguments.flag("--keep-stopped", keep_stopped_, "Also use what a stopped run had completed");
  }

  ExitStatus run() override {
    const Path out = out_.empty() ? Path(folder_) / "study" : Path(out_);
    const Study study = gather_study({folder_, measures_, keep_stopped_, ProgressLine("Reading").callback()});
    auto files = study_tables(study);
    files["study.html"] = study_report(study);
    const auto write = [&](const Path& folder) {
      for (const auto& [name, content] : files) write_file(folder / name, content);
    };
    // Earlier results are replaced, and nothing else is.
    std::error_code error;
    std::filesystem::exists(out / "study.html", error) ? write(out) : make_new_folder(out, write);

    fmt::print("{}Participants: {}. Conditions: {}.\n", study.simulated ? "SIMULATED: " : "",
               study.participants.size(), study.conditions.size());
    for (const auto& [recording, participant, from, reason] : study.left_out) {
      fmt::print("{}\n", printable(fmt::format("Left out{}: {} ({}): {}", from.empty() ? "" : " of " + from,
                                               participant, recording, reason)));
    }
    fmt::print("Wrote {}, and its tables as CSV beside it\n", printable((out / "study.html").string()));
    return ExitStatus::completed;
  }

  std::string folder_;
  std::string out_;
  std::vector<std::string> measures_;
  bool keep_stopped_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> study_command() { return std::make_unique<StudyRecordings>(); }

}  // namespace capnolab
