#include <fmt/core.h>

#include <algorithm>

#include "agents/models/live_model.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"
#include "orchestrator/protocol/experiment.hpp"
#include "orchestrator/supervisor/inspection.hpp"
#include "ui/cli/rig_source.hpp"

namespace capnolab {
namespace {

std::string content_of(const Drill& drill) {
  if (drill.part == TaskPart::n_back) return fmt::format(": the {}-back", drill.back);
  return drill.part == TaskPart::picture ? fmt::format(": {} pictures", drill.pictures.size())
                                         : ": breath counting";
}

std::string content_of(const Task& task) {
  if (task.drill) return content_of(*task.drill);
  std::vector<std::string> parts(task.multitask.size());
  std::transform(task.multitask.begin(), task.multitask.end(), parts.begin(), name_of<TaskPart>);
  if (!parts.empty()) return (task.practice ? ": practice of " : ": multitask of ") + join(parts, ", ");
  return !task.program.empty()  ? ": runs " + join(task.program, " ")
         : task.passage.empty() ? ""
                                : ": a passage";
}

void print_timeline(const Protocol& protocol) {
  std::size_t width = 12;
  for (const auto& step : protocol.steps) width = std::max(width, step.name.size());
  for (const auto& item : protocol.checklist) fmt::print("Checklist: {}\n", printable(item));
  fmt::print("\n{:>8}  {:>8}  {:<{}}  gas\n", "start", "length", "step", width);
  Duration start{};
  for (const auto& step : protocol.steps) {
    const auto detail = [&](const std::string& text) { fmt::print("{:22}{}\n", "", printable(text)); };
    fmt::print("{:>8}  {:>8}  {:<{}}  {}\n", format_duration(start),
               step.confirm.empty() ? format_duration(step.duration) : "open", printable(step.name), width,
               step.mix ? describe(*step.mix) : "-");
    for (const auto& task : step.tasks) {
      fmt::print("{:>8}  {:>8}    {}\n", format_duration(start + task.start), format_duration(task.duration),
                 printable(task.name + content_of(task)));
    }
    if (!step.confirm.empty()) detail("confirm: " + step.confirm);
    if (step.reading) detail(step.reading->signal + " must be " + step.reading->range.describe());
    if (step.wait) {
      const Duration held = step.wait->persistence;
      detail(fmt::format("ends once {} is {}{}; on timeout the run {}", step.wait->signal,
                         step.wait->describe(), held > 0s ? " for " + format_duration(held) : "",
                         step.wait->stop_on_timeout ? "stops" : "goes on"));
    }
    if (step.may_end_early) detail("the participant may end it early");
    if (step.pain_part != PainPart::none)
      detail(step.pain_part == PainPart::baseline ? "the pain monitor's baseline" : "labelled as painful");
    if (step.baseline) {
      detail(fmt::format("baseline of {} over the last {}", join(step.baseline->signals, ", "),
                         format_duration(step.baseline->window)));
    }
    start += step.duration;
  }
  fmt::print(
      "{:>8}  end, with each wait at its timeout and no time for confirmations.\nAfter a stop, monitoring "
      "goes on for {}.\n",
      format_duration(start), format_duration(protocol.after_stop));
}

std::vector<std::string> signal_faults(const Rule& rule) {
  std::vector<std::string> faults;
  if (rule.stale_after) faults.push_back("no valid value for " + format_duration(*rule.stale_after));
  if (rule.frozen_after) faults.push_back("frozen for " + format_duration(*rule.frozen_after));
  if (rule.plausible) faults.push_back("valid values are " + rule.plausible->describe());
  return faults;
}

void print_rules(const Protocol& protocol) {
  if (!protocol.rules.empty()) fmt::print("\nRules\n");
  for (const auto& rule : protocol.rules) {
    std::vector<std::string> remarks;
    if (rule.warning)
      remarks.push_back("warns at " + with_unit(rule.warning->limit.value, rule.warning->limit.unit.name));
    if (const auto step = protocol.baseline_step(rule.signal); step && rule.from_baseline) {
      remarks.push_back("armed after " + printable(protocol.steps[*step].name));
    }
    if (rule.example) remarks.emplace_back("an EXAMPLE: have your medical monitor set it");
    fmt::print("  {:<20} {:<5} {} {}{}\n", rule.name, rule.stops ? "stop" : "alarm", rule.signal,
               rule.describe(), remarks.empty() ? "" : " (" + join(remarks, "; ") + ")");
    if (const auto faults = signal_faults(rule); !faults.empty() && !rule.where.empty())
      fmt::print("{:29}signal lost: {}\n", "", join(faults, "; "));
  }
}

void print_rig(const Experiment& experiment) {
  const Rig& rig = experiment.rig;
  fmt::print("\nRig: {}{}\n", printable(rig.name), rig.simulated ? " (SIMULATED)" : "");
  for (const auto& entry : rig.instruments) {
    fmt::print("  {:<12} {:<13} wire protocol: {}{}\n", entry.name, entry.instrument.driver,
               entry.instrument.attested, entry.optional ? "; optional" : "");
  }
  for (const auto& rule : experiment.protocol.rules) {
    const RigInstrument* origin = rig.origin_of(*rig.stream(rule.signal));
    if (rule.stops && origin != nullptr && origin->optional) {
      fmt::print("Note: losing the optional {} stops the run, because rule {} needs it.\n", origin->name,
                 rule.name);
    }
  }
  if (const auto flow = check_flow(experiment)) fmt::print("Warning: {}.\n", printable(flow->text));
}

class CheckProtocol final : public Subcommand {
  void declare(Arguments& arguments) override {
    arguments.required("protocol", protocol_, "", "A protocol file, or the name of a shipped one");
    arguments.optional("--rig", rig_, "RIG", "Also check it against this rig; no port is opened");
    arguments.repeated("--model", models_, "FILE", "And with this model, as 'run --model' would have it");
  }

  ExitStatus run() override {
    Documents documents;
    const Protocol alone = read_protocol(documents, find_document(protocol_, "protocols"));
    if (!models_.empty() && rig_.empty()) throw InputError("--model needs --rig");
    attach_models(documents, models_);
    std::optional<Experiment> experiment;
    if (!rig_.empty()) experiment = fit(alone, RigSource(rig_, {}, documents).rig());
    if (experiment) check_attached_models(documents, experiment->rig);
    for (const Check& failed : check_task_files(alone)) throw InputError(failed.name + ": " + failed.text);
    const Protocol& protocol = experiment ? experiment->protocol : alone;
    fmt::print("{}\n", printable(protocol.name));
    print_timeline(protocol);
    print_rules(protocol);
    if (experiment) print_rig(*experiment);
    fmt::print("\n{}\n", experiment ? "The protocol is valid, and fits the rig."
                                    : "The protocol is valid. Add --rig to check its signals and gases too.");
    return ExitStatus::completed;
  }

  std::string protocol_;
  std::string rig_;
  std::vector<std::string> models_;
};

}  // namespace

std::unique_ptr<Subcommand> check_command() { return std::make_unique<CheckProtocol>(); }

}  // namespace capnolab
