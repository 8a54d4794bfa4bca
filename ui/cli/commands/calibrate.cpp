#include <utility>

#include "core/installation.hpp"
#include "core/signals.hpp"
#include "orchestrator/calibration/calibrator.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/rig_source.hpp"
#include "ui/cli/terminal/dialogue.hpp"

namespace capnolab {
namespace {

class Calibrate final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.optional("rig-file", rig_, "", "The rig whose channel is to be calibrated");
    arguments.optional("--rig", rig_, "RIG", "The same");
    arguments.optional("--stream", order_.stream, "NAME", "Which analog channel");
    arguments.optional("--zero", order_.zero, "VALUE", "What the zero gas holds, if not nothing");
    arguments.optional("--span", order_.span, "VALUE", "What the span gas holds, such as '5.02 %'");
    arguments.optional("--certificate", order_.certificate, "TEXT",
                       "The span gas's certificate, for the record");
    arguments.optional("--by", order_.technician, "NAME", "The technician, for the record");
  }

  ExitStatus run() override {
    Documents documents;
    Rig rig = read_bench_rig(rig_, documents);
    catch_stop_signals();
    Dialogue dialogue("the calibration");
    if (order_.span.empty()) order_.span = dialogue.ask("What does the span gas hold? Such as 5.02 %");
    read_references(rig, order_);  // so that a slip is refused before the next question
    if (order_.certificate.empty())
      order_.certificate = dialogue.ask("What is the number of its certificate?");
    Calibrator calibrator(std::move(rig), order_);
    for (std::size_t told = 0; !calibrator.done();) {
      dialogue.tell(calibrator.request() + " Then press Enter.");
      while (!dialogue.answer()) calibrator.serve(50ms);
      calibrator.proceed();
      for (calibrator.serve(1s); told == calibrator.findings().size(); calibrator.serve(1s)) {
        dialogue.throw_if_interrupted();
        dialogue.tell("  " + calibrator.progress());
      }
      for (; told < calibrator.findings().size(); ++told) dialogue.tell(calibrator.findings()[told]);
    }
    return ExitStatus::completed;
  }

  std::string rig_;
  CalibrationOrder order_{.technician = user_name()};
};

}  // namespace

std::unique_ptr<Subcommand> calibrate_command() { return std::make_unique<Calibrate>(); }

}  // namespace capnolab
