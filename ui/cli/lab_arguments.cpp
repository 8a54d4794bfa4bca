#include "ui/cli/lab_arguments.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "drivers/files/trace.hpp"
#include "ui/cli/file_arguments.hpp"

namespace capnolab {
namespace {

Replay load_replay(const std::string& spec) {
  const auto equals = spec.find('=');
  if (equals == std::string::npos)
    throw InputError("--replay: write '" + spec + "' as SIGNAL=FILE, such as co2=trace.csv");
  const std::string signal = spec.substr(0, equals);
  const Unit wanted = replay_unit(signal);
  FileArguments reading;
  // From the right, so that the file's name may hold commas.
  std::string file = spec.substr(equals + 1);
  for (auto comma = file.rfind(','); comma != std::string::npos && reading.set(file.substr(comma + 1));
       comma = file.rfind(','))
    file.resize(comma);
  ReadOptions options = reading.options();
  if (wanted.dimension == Dimension::count) options.unit = "";
  Trace trace = read_trace(file, options, {signal});
  const auto to_mmhg = mmhg_per_unit(trace.unit, standard_pressure);
  const double scale = signal == "co2" && to_mmhg
                           ? *to_mmhg / mmhg_per_unit(wanted, standard_pressure).value()
                           : Measure{1, trace.unit}.in(wanted);
  for (double& sample : trace.samples) sample *= scale;
  return {signal, trace.rate, std::move(trace.samples)};
}

}  // namespace

void LabArguments::declare(Arguments& arguments) {
  arguments.optional("--lab", kind, "KIND", "Simulator: exposure (the default), suit, poor-suit or bare");
  arguments.repeated("--with", worn, "SENSOR",
                     "Simulator: also cyton, daq-ecg, strap, body-audio, body-daq, nic or cyton-eeg");
  arguments.optional("--virtual", participant, "WHO",
                     "Simulator: typical (the default), retainer, or a participant file");
  arguments.optional("--speed", speed, 0.1, 200, "Simulator: times faster than real time");
  arguments.optional("--seed", seed, 0, std::int64_t{1} << 52, "Simulator: seed of its randomness");
  arguments.optional("--blender", blender, "KIND", "Simulator: line (the default), alicat or alicat-basis2");
  arguments.optional("--tcm", tcm, "KIND", "Simulator: serial (the default) or analog");
  arguments.optional("--cart", cart, "KIND", "Simulator: serial (the default) or csv");
  arguments.repeated("--fault", faults, "SPEC", "Simulator: a fault, as INSTRUMENT:KIND@WHEN[+DURATION]");
  arguments.repeated("--replay", replays, "SPEC",
                     "Simulator: play a file, as SIGNAL=FILE[,column=C][,rate=HZ][,unit=U]");
}

std::vector<std::string> LabArguments::words() const {
  std::vector<std::string> words;
  const auto add = [&](const char* name, const std::string& value) {
    if (!value.empty()) words.push_back(fmt::format("{}={}", name, value));
  };
  add("--lab", kind);
  add("--virtual", participant);
  add("--speed", speed ? fmt::format("{}", *speed) : "");
  add("--seed", seed ? std::to_string(*seed) : "");
  add("--blender", blender);
  add("--tcm", tcm);
  add("--cart", cart);
  for (const auto& sensor : worn) add("--with", sensor);
  for (const auto& fault : faults) add("--fault", fault);
  for (const auto& replay : replays) add("--replay", replay);
  return words;
}

LabOptions LabArguments::options(const Path& dir) const {
  LabOptions options{.dir = dir, .pace = {speed.value_or(1)}, .faults = faults, .worn = worn};
  if (!kind.empty()) options.kind = kind;
  if (!participant.empty()) options.participant = participant;
  if (seed) options.seed = *seed;
  if (!blender.empty()) options.blender = blender;
  if (!tcm.empty()) options.tcm = tcm;
  if (!cart.empty()) options.cart = cart;
  for (const auto& spec : replays) options.replays.push_back(load_replay(spec));
  check_lab_options(options);
  return options;
}

}  // namespace capnolab
