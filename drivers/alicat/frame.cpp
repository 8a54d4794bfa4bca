#include "drivers/alicat/frame.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/text.hpp"
#include "drivers/line_buffer.hpp"

namespace capnolab::alicat {
namespace {

struct StatusWord {
  std::string_view word;
  std::string_view alarm;  ///< empty if the flow is still good
};

constexpr auto status_words = std::to_array<StatusWord>({
    {"MOV", "mass flow over range"},
    {"VOV", "volume flow over range"},
    {"POV", "pressure over range"},
    {"P2O", "second pressure over range"},
    {"TOV", "temperature over range"},
    {"ADC", "converter fault"},
    {"OPL", "pressure limit reached"},
    {"EXH", "exhaust open"},
    {"VTM", "valve too hot"},
    {"COM", "a status of unknown meaning"},
    {"GTA", "a status of unknown meaning"},
    {"HLD", ""},
    {"LCK", ""},
    {"OVR", ""},
    {"TMF", ""},
});

const StatusWord* find_status(std::string_view word) {
  const auto* found = std::find_if(status_words.begin(), status_words.end(),
                                   [&](const StatusWord& status) { return status.word == word; });
  return found != status_words.end() ? found : nullptr;
}

bool is_decimal(std::string_view word) {
  return word.find_first_not_of("+-.0123456789") == std::string_view::npos && parse_number(word).has_value();
}

}  // namespace

std::optional<Frame> parse_frame(std::string_view line, Model model) {
  const auto words = words_of(line);
  if (words.empty() || words[0].size() != 1) return std::nullopt;
  const auto gas = std::find_if_not(words.begin() + 1, words.end(), is_decimal);
  const std::vector<std::string_view> numbers(words.begin() + 1, gas);
  // MC: pressure, temperature, volume flow, mass flow, setpoint unless a meter, and perhaps a total.
  // BASIS 2: temperature, flow, total, setpoint, valve drive.
  const bool columns_fit =
      model == Model::mc ? numbers.size() >= 4 && numbers.size() <= 6 : numbers.size() == 5;
  if (!columns_fit || gas == words.end() || !is_printable_ascii(*gas) || find_status(*gas) != nullptr) {
    return std::nullopt;
  }

  Frame frame{.id = words[0][0],
              .mass_flow = parse_number(numbers[model == Model::mc ? 3 : 1]).value_or(missing),
              .gas = std::string(*gas),
              .layout = std::string(*gas)};
  if (numbers.size() > 4) {
    const std::string_view setpoint = numbers[model == Model::mc ? 4 : 3];
    const std::size_t decimals = setpoint.size() - std::min(setpoint.size() - 1, setpoint.find('.')) - 1;
    frame.setpoint = parse_number(setpoint);
    frame.setpoint_step = std::pow(10.0, -static_cast<double>(decimals));
  }
  for (const auto number : numbers) frame.layout += fmt::format(" {}/{}", number.size(), number.find('.'));
  for (auto word = gas + 1; word != words.end(); ++word) {
    const StatusWord* status = find_status(*word);
    if (status == nullptr) return std::nullopt;
    if (status->word == "HLD") frame.held = true;
    if (!status->alarm.empty()) frame.alarm = fmt::format("{} ({})", status->word, status->alarm);
  }
  return frame;
}

std::optional<Measure> parse_full_scale(std::string_view line) {
  const auto words = words_of(line);
  if (words.size() != 4) return std::nullopt;
  const auto value = parse_number(words[1]);
  const auto unit = find_unit(words[3]);
  if (!value || !unit || unit->dimension != Dimension::flow) return std::nullopt;
  return Measure{*value, *unit};
}

}  // namespace capnolab::alicat
