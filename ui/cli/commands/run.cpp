#include "orchestrator/supervisor/run.hpp"

#include <fmt/core.h>

#include "agents/models/live_model.hpp"
#include "core/installation.hpp"
#include "core/signals.hpp"
#include "core/store/verify.hpp"
#include "core/text.hpp"
#include "orchestrator/client/console_order.hpp"
#include "ui/cli/prompter.hpp"
#include "ui/cli/rig_source.hpp"
#include "ui/cli/terminal/live_view.hpp"
#include "ui/cli/terminal/summary.hpp"
#include "ui/report/run/run_report.hpp"
#include "ui/report/washout/report.hpp"

namespace capnolab {
namespace {

struct RunArguments {
  std::string protocol;
  std::string rig;
  std::string participant;
  std::string out;
  std::string experimenter = user_name();
  bool headless = false;
  bool unattended = false;
  bool hold = false;
  LabArguments lab;
  std::vector<std::string> models;
  std::string practice;
};

/// The recording is what matters, so a report that cannot be written is only mentioned.
void write_reports(Recording& recording) {
  try {
    write_file(recording.folder() / run_report_file, run_report(recording, [](double) {}));
    std::fputs(
        fmt::format("{:<12} {}\n", "Report", printable((recording.folder() / run_report_file).string()))
            .c_str(),
        stdout);
    if (!is_suit_test(recording)) return;
    const Path file = recording.folder() / "washout.html";
    write_washout_report({read_suit_test(recording)}, std::nullopt, file);
    std::fputs(fmt::format("{:<12} {}\n", "Suit report", printable(file.string())).c_str(), stdout);
  } catch (const std::exception& error) {
    std::fputs(fmt::format("capnolab: no report: {}\n", printable(error.what())).c_str(), stderr);
  }
}

ExitStatus conclude(const Path& folder) {
  Recording recording(folder);
  const Verification verification = verify(recording);
  // The terminal may have gone, and the exit status must not depend on it.
  std::fputs(("\n" + summarise(recording, false) + summarise(verification)).c_str(), stdout);
  std::fflush(stdout);
  if (!ended_on_air(recording)) {
    std::fputs("\a\nTAKE THE MASK OFF: air was not confirmed when the run ended.\n", stderr);
  }
  write_reports(recording);
  const Outcome outcome = recording.ending().outcome;
  if (outcome == Outcome::terminated || outcome == Outcome::aborted) return ExitStatus::stopped;
  return outcome == Outcome::completed && verification.problems.empty() ? ExitStatus::completed
                                                                        : ExitStatus::failure;
}

ExitStatus conduct(const RunArguments& arguments) {
  RunOrder order{
      {}, arguments.out, arguments.participant, arguments.experimenter, arguments.unattended, arguments.hold};
  read_protocol(order.documents,
                std::filesystem::absolute(find_document(arguments.protocol, "protocols")).lexically_normal());
  order.practice = arguments.practice;
  attach_models(order.documents, arguments.models);
  RigSource source(arguments.rig, arguments.lab, order.documents);
  order.other_processes = source.processes();
  catch_stop_signals();
  Run run(std::move(order));
  if (!arguments.headless && has_display()) start_console({run.plan().recording});
  {
    const LiveView view(run.plan());
    const Prompter prompter(run.plan());
    run.supervise();
  }
  source.keep_truth(arguments.out);
  return conclude(arguments.out);
}

class RunProtocol final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("protocol", given_.protocol, "", "A protocol file, or the name of a shipped one");
    arguments.required("--rig", given_.rig, "RIG", "A rig file; config/sim.yaml starts a simulator");
    arguments.required("--participant", given_.participant, "ID", "The participant's code in your study");
    arguments.required("--out", given_.out, "RECORDING", "A new folder for the recording");
    arguments.optional("--operator", given_.experimenter, "NAME", "Who runs it, for the record");
    arguments.flag("--headless", given_.headless, "Open no window");
    arguments.repeated("--model", given_.models, "FILE",
                       "A breath, pain or mental model, to run live as advice");
    arguments.optional(
        "--practice", given_.practice, "RECORDING",
        "Take the multitask's difficulty from this practice (default: the latest beside --out)");
    arguments.flag("--hold", given_.hold, "Stay in the preflight, on the safe gas, until 'capnolab start'");
    arguments.flag("--unattended", given_.unattended,
                   "Confirm prompts automatically; refused with real gas hardware");
    given_.lab.declare(arguments);
  }
  ExitStatus run() override { return conduct(given_); }

  RunArguments given_;
};

class Demo final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.optional("--out", given_.out, "DIR",
                       "A new folder for the recording (default: one under recordings/)");
    arguments.flag("--headless", given_.headless, "Open no window");
    given_.lab.declare(arguments);
  }

  ExitStatus run() override {
    if (given_.out.empty())
      given_.out = "recordings/demo-" + format_utc_compact(std::chrono::system_clock::now());
    return conduct(given_);
  }

  RunArguments given_{.protocol = shipped_file("protocols/demo.yaml"),
                      .rig = shipped_file("config/sim.yaml"),
                      .participant = "virtual"};
};

}  // namespace

std::unique_ptr<Subcommand> run_command() { return std::make_unique<RunProtocol>(); }
std::unique_ptr<Subcommand> demo_command() { return std::make_unique<Demo>(); }

}  // namespace capnolab
