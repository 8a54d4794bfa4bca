#include "sim/emulators/tsi_commands.hpp"

#include <fmt/core.h>

#include "sim/emulators/emulator.hpp"

namespace capnolab::sim {
namespace {

enum class Problem : char { unknown_command = 1, bad_number = 2, bad_option = 3, beyond_ability = 4 };

std::string refuse(Problem problem, bool binary = false) {
  return binary ? std::string(1, static_cast<char>(problem))
                : fmt::format("ERR{}\r\n", static_cast<int>(problem));
}

std::string ok() { return "OK\r\n"; }
std::string ok(std::string_view value) { return fmt::format("OK\r\n{}\r\n", value); }

std::optional<int> number_within(std::string_view digits, int least, int most) {
  const auto number = parse_digits(digits);
  return number && *number >= least && *number <= most ? number : std::nullopt;
}

std::variant<std::string, TsiRequest> read_request(std::string_view command) {
  TsiRequest request{.mode = command[1], .volume = command[0] == 'V'};
  const bool binary = request.mode == 'B';
  if (request.mode != 'A' && !binary && (request.mode != 'C' || request.volume)) {
    return refuse(Problem::bad_option);
  }
  if (!request.volume) {
    const auto wanted = command.substr(2, 3);
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      if (wanted == "xxx" || (wanted[i] != 'x' && wanted[i] != "FTP"[i])) {
        return refuse(Problem::bad_option, binary);
      }
    }
    request.flow = wanted[0] != 'x';
    request.temperature = wanted[1] != 'x';
    request.pressure = wanted[2] != 'x';
  }
  const auto samples = number_within(command.substr(command.size() - 4), 1, request.volume ? 9999 : 1000);
  if (!samples) return refuse(Problem::bad_number, binary);
  request.samples = *samples;
  return request;
}

/// From "F+001.00".
std::string set_trigger(std::string_view text, std::optional<TsiTrigger>& trigger) {
  if ((text[0] != 'F' && text[0] != 'P') || (text[1] != '+' && text[1] != '-')) {
    return refuse(Problem::bad_option);
  }
  const auto whole = parse_digits(text.substr(2, 3));
  const auto hundredths = parse_digits(text.substr(6));
  if (!whole || !hundredths || text[5] != '.') return refuse(Problem::bad_number);
  trigger = {text[0] == 'F', text[1] == '+', *whole + *hundredths / 100.0};
  return ok();
}

std::string show_trigger(const std::optional<TsiTrigger>& trigger) {
  if (!trigger) return ok("OFF");
  return ok(
      fmt::format("{}{}{:.2f}", trigger->on_flow ? 'F' : 'P', trigger->rising ? '+' : '-', trigger->level));
}

std::optional<std::string> read_back(std::string_view command, const TsiSettings& settings) {
  if (command == "?" || command == "SAVE") return ok();
  if (command == "RSR") return ok(std::to_string(settings.period_ms));
  if (command == "RG") return ok(settings.gas);
  if (command == "RU") return ok(settings.volumetric ? "V" : "S");
  if (command == "RBT") return show_trigger(settings.begin);
  if (command == "RET") return show_trigger(settings.end);
  if (command == "SN") return ok("40400000001");
  if (command == "MN") return ok("4040");
  if (command == "REV") return ok("1.3");
  if (command == "DATE") return ok("01/05/26");
  return std::nullopt;
}

}  // namespace

bool TsiTrigger::crossed(LitresPerMinute before, LitresPerMinute now) const {
  return on_flow &&
         (rising ? before.value <= level && now.value > level : before.value >= level && now.value < level);
}

std::variant<std::string, TsiRequest> interpret_tsi(std::string_view command, TsiSettings& settings) {
  // The meter knows a command by its length and first letters.
  const auto is = [&](std::string_view start, std::size_t length) {
    return command.size() == length && command.starts_with(start);
  };
  if (const auto reply = read_back(command, settings)) return *reply;
  if (is("D", 9) || is("V", 6)) return read_request(command);
  if (is("SBT", 11)) return set_trigger(command.substr(3), settings.begin);
  if (is("SET", 11)) return set_trigger(command.substr(3), settings.end);

  if (is("SSR", 7)) {
    const auto period = number_within(command.substr(3), 1, 1000);
    if (!period) return refuse(Problem::bad_number);
    settings.period_ms = *period;
  } else if (is("SGM", 5)) {
    if (!number_within(command.substr(3), 21, 99)) return refuse(Problem::bad_number);
    settings.gas = command.substr(2);
  } else if (is("SG", 3)) {
    if (command[2] == '2') return refuse(Problem::beyond_ability);  // N2O needs a 4100
    if (command[2] != '0' && command[2] != '1' && command[2] != '6') return refuse(Problem::bad_number);
    settings.gas = command.substr(2);
  } else if (is("SU", 3)) {
    if (command[2] != 'S' && command[2] != 'V') return refuse(Problem::bad_option);
    settings.volumetric = command[2] == 'V';
  } else if (command == "CBT") {
    settings.begin.reset();
  } else if (command == "CET") {
    settings.end.reset();
  } else if (command == "DEFAULT") {
    settings = {};
  } else {
    return refuse(Problem::unknown_command);
  }
  return ok();
}

}  // namespace capnolab::sim
