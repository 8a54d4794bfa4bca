#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "ui/cli/analyses/analysis.hpp"
#include "ui/cli/command.hpp"
#include "ui/cli/file_arguments.hpp"

namespace capnolab {
namespace {

const std::map<std::string, std::string (*)(const AnalysisOrder&)> analyses{
    {"capnogram", analyze_capnogram},
    {"flow", analyze_flow},
    {"ecg", analyze_ecg},
    {"eeg", analyze_eeg},
    {"hrv", analyze_hrv},
    {"heart-sounds", analyze_heart_sounds},
    {"breath-sounds", analyze_breath_sounds},
    {"body-sounds", analyze_body_sounds},
    {"speech", analyze_speech},
    {"washout", analyze_suit_trace},
};

class Analyze final : public Subcommand {
  void declare(Arguments& arguments) override {
    for (const auto& [name, analysis] : analyses) kinds_.push_back(name);
    arguments.required("kind", kind_, "", join(kinds_, ", "));
    arguments.required("file", file_, "", readable_formats);
    reading_.declare(arguments);
    arguments.optional("--pressure", pressure_, "PRESSURE",
                       "Absolute pressure of the gas (capnogram: 760 mmHg by default)");
    arguments.flag("--per-segment", order_.per_segment,
                   "For speech, with --json: also the features of each phrase and breath");
    arguments.flag("--per-frame", order_.per_frame,
                   "For speech, with --json: also each descriptor, every 10 ms");
    order_.body_sounds.declare(arguments);
    order_.eeg.declare(arguments);
    arguments.flag("--json", order_.json, "Print one JSON object");
  }

  ExitStatus run() override {
    const auto analysis = analyses.find(kind_);
    if (analysis == analyses.end())
      throw InputError(fmt::format("unknown analysis '{}'; {}", kind_, suggest(kind_, kinds_)));
    if ((order_.per_segment || order_.per_frame) && (kind_ != "speech" || !order_.json))
      throw InputError("--per-segment and --per-frame go with 'analyze speech --json'");
    if (order_.body_sounds.any() && !kind_.ends_with("-sounds"))
      throw InputError("the options for sensors go with heart-sounds, breath-sounds and body-sounds");
    if (order_.eeg.any() && kind_ != "eeg")
      throw InputError("--clean, --mains and --save-cleaned go with 'analyze eeg'");
    order_.file = file_;
    order_.options = reading_.options();
    if (!pressure_.empty()) {
      const Measure pressure = parse_measure(pressure_, Dimension::pressure);
      if (pressure.unit.name == "psid")
        throw InputError(
            "--pressure is absolute: add the ambient pressure to the suit's, and give it in psia");
      if (pressure.base() < 100 || pressure.base() > 8000)
        throw InputError("--pressure must be from 100 to 8000 mmHg");
      order_.pressure = MmHg{pressure.base()};
    }
    fmt::print("{}", analysis->second(order_));
    return ExitStatus::completed;
  }

  std::vector<std::string> kinds_;
  std::string kind_;
  std::string file_;
  FileArguments reading_;
  std::string pressure_;
  AnalysisOrder order_;
};

}  // namespace

Trace AnalysisOrder::read_waveform(const std::vector<std::string>& likely_names) const {
  Trace trace = read_trace(file, options, likely_names);
  if (std::all_of(trace.samples.begin(), trace.samples.end(),
                  [](double sample) { return std::isnan(sample); })) {
    throw InputError(fmt::format("{}: the column '{}' is empty", file.string(), trace.column));
  }
  if (trace.rate.value < 5 || trace.rate.value > 1e5) {
    throw InputError(fmt::format(
        "{}: its rate comes to {}, and 5 Hz to 100 kHz is needed; check the time column's unit, or --rate",
        file.string(), with_unit(trace.rate.value, "Hz")));
  }
  return trace;
}

Trace AnalysisOrder::read_co2() const {
  Trace trace = read_waveform({"co2"});
  const auto scale = mmhg_per_unit(trace.unit, pressure.value_or(standard_pressure));
  if (!scale)
    throw InputError(fmt::format("CO2 must be a concentration or a pressure, not '{}'", trace.unit.name));
  for (double& sample : trace.samples) sample *= *scale;
  trace.unit = find_unit("mmHg").value();
  return trace;
}

std::unique_ptr<Subcommand> analyze_command() { return std::make_unique<Analyze>(); }

}  // namespace capnolab
