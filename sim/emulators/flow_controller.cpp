#include "sim/emulators/flow_controller.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "sim/emulators/emulator.hpp"

namespace capnolab::sim {
namespace {

struct GasNumber {
  std::string_view name;
  int on_mc = 0;
  int on_basis2 = 0;
};
constexpr auto gases = std::to_array<GasNumber>({{"Air", 0, 0}, {"CO2", 4, 2}, {"N2", 8, 3}, {"O2", 11, 4}});

constexpr std::string_view flow_unit = "7 SLPM";
constexpr int longest_watchdog_ms = 5000;
constexpr double pressure_psia = 14.70;
constexpr double temperature_c = 25;

char capital(char letter) { return letter >= 'a' ? static_cast<char>(letter - 'a' + 'A') : letter; }

}  // namespace

std::optional<std::string> FlowController::answer(std::string_view command, FaultSet faults) {
  unspoken_ = Seconds(0);
  if (command.starts_with("$$")) command.remove_prefix(2);
  command = trim(command);
  if (command.size() == 3 && command.starts_with("@=")) {
    if (command[2] != '@' && (command[2] < 'a' || command[2] > 'z')) return "?";
    id_ = command[2];
    return std::nullopt;
  }

  auto verb = command.substr(0, command.find_first_of(" +-.0123456789"));
  if (verb.starts_with("lss")) verb = verb.substr(0, 3);  // its argument is a letter
  const auto argument = trim(command.substr(verb.size()));
  if (command.empty() || command == "v") return frame(faults);
  if (verb.empty()) {
    const auto counts = parse_digits(argument);
    return counts && set_flow(full_scale_.value * *counts / 64000, faults) ? frame(faults) : "?";
  }
  if (verb == "s") return set_flow(parse_number(argument), faults) ? frame(faults) : "?";
  if (verb == "g") return select_gas(argument) ? frame(faults) : "?";
  if (verb == "fpf" && argument == "5") return reply(fmt::format("{} {}", flow_text(full_scale_), flow_unit));
  if (command == "c") {
    held_.reset();
    return frame(faults);
  }
  if (verb == "lss") {
    if (argument == "a" || argument == "s" || argument == "u") {
      source_ = capital(argument[0]);
    } else if (!argument.empty()) {
      return "?";
    }
    return reply(std::string(1, source_));
  }
  const auto own =
      model_ == Model::mc ? answer_mc(verb, argument, faults) : answer_basis2(verb, argument, faults);
  return own.value_or("?");
}

std::optional<std::string> FlowController::answer_mc(std::string_view verb, std::string_view argument,
                                                     FaultSet faults) {
  if (verb == "ls") {
    if (!argument.empty() && !set_flow(parse_number(argument), faults)) return std::nullopt;
    return reply(fmt::format("{0} {0} {1}", flow_text(setpoint_), flow_unit));
  }
  if (verb == "r" && argument == "122") return reply("  122 = 37");  // it controls mass flow
  if (!argument.empty()) return std::nullopt;
  if (verb == "ve") return reply("  10v20.0-R24 Jan  9 2025,15:04:07");
  if (verb == "??d*") {
    std::string table =
        reply("D00 ID_ NAME______________________ TYPE_______ WIDTH NOTES___________________");
    int row = 0;
    for (const char* column : {"700 Unit ID                    string          1",
                               "002 Abs Press                  s decimal     7/2 010 02 PSIA",
                               "003 Flow Temp                  s decimal     7/2 002 02 `C",
                               "004 Volu Flow                  s decimal     7/2 007 02 LPM",
                               "005 Mass Flow                  s decimal     7/2 007 02 SLPM",
                               "037 Mass Flow Setpt            s decimal     7/2 007 02 SLPM",
                               "703 Gas                        string          6"}) {
      table += '\r' + reply(fmt::format("D{:02} {}", ++row, column));
    }
    return table;
  }
  if (verb == "hc") {
    held_ = LitresPerMinute{0};
  } else if (verb == "hp" || verb == "h") {
    held_ = demanded();
  } else if (verb == "l" || verb == "u") {
    locked_ = verb == "l";
  } else {
    return std::nullopt;
  }
  return frame(faults);
}

std::optional<std::string> FlowController::answer_basis2(std::string_view verb, std::string_view argument,
                                                         FaultSet faults) {
  if (verb == "ve" && argument.empty()) return reply("V3.0.5");
  if (verb == "wd") {
    const auto limit = argument.empty() ? watchdog_ms_ : parse_digits(argument);
    if (!limit || *limit > longest_watchdog_ms) return std::nullopt;
    watchdog_ms_ = *limit;
    return reply(std::to_string(watchdog_ms_));
  }
  const auto percent = parse_number(argument);
  if (verb != "hpur" || !percent || *percent < 0 || *percent > 100) return std::nullopt;
  held_ = full_scale_ * (*percent / 100);
  return frame(faults);
}

bool FlowController::set_flow(std::optional<double> flow, FaultSet faults) {
  if (!flow || *flow < 0) return false;
  told_ = std::min(LitresPerMinute{*flow}, full_scale_);
  if (source_ != 'A' && !faults.has(FaultKind::ignore_setpoint)) setpoint_ = told_;
  return true;
}

bool FlowController::select_gas(std::string_view number) {
  for (const auto& gas : gases) {
    if (parse_digits(number) != (model_ == Model::mc ? gas.on_mc : gas.on_basis2)) continue;
    gas_ = gas.name;
    return true;
  }
  return false;
}

std::string FlowController::frame(FaultSet faults) const {
  const bool blind = faults.has(FaultKind::sensor_off);
  const auto flow = flow_text(flow_ * (blind ? 0 : faults.has(FaultKind::wrong_unit) ? 1000 : 1));
  const auto columns =
      model_ == Model::mc
          ? fmt::format("{:+07.2f} {:+07.2f} {} {} {} {:>6}", pressure_psia, temperature_c, flow, flow,
                        flow_text(setpoint_), gas_)
          : fmt::format("{:+06.2f} {} {:+09.3f} {} {:+07.2f} {}", temperature_c, flow, total_.value,
                        flow_text(setpoint_), 100 * (demanded() / full_scale_), gas_);
  return reply(
      fmt::format("{}{}{}{}", columns, blind ? " ADC" : "", held_ ? " HLD" : "", locked_ ? " LCK" : ""));
}

void FlowController::measure(LitresPerMinute flow, Seconds step) {
  flow_ = flow;
  total_.value += flow.value / 60 * step.count();
}

void FlowController::wait(Seconds wall) {
  unspoken_ += wall;
  if (watchdog_ms_ == 0 || source_ != 'U' || unspoken_ < std::chrono::milliseconds(watchdog_ms_)) return;
  told_ = setpoint_ = {};
  held_.reset();
}

std::string FlowController::reply(std::string_view text) const {
  return id_ == '@' ? std::string(text) : fmt::format("{} {}", capital(id_), text);
}

std::string FlowController::flow_text(LitresPerMinute flow) const {
  return fmt::format("{:+07.{}f}", flow.value, full_scale_.value < 100 ? 3 : 2);
}

}  // namespace capnolab::sim
