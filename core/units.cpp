#include "core/units.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

struct Spelling {
  Unit unit;
  std::string_view others;  // lower case, separated by spaces
};

using D = Dimension;
constexpr double mmhg_per_kpa = 760 / 101.325;

constexpr auto spellings = std::to_array<Spelling>({
    {{"", D::count, 1}, ""},
    {{"s", D::time, 1}, "sec secs second seconds"},
    {{"ms", D::time, 1e-3}, "msec millisec millis milliseconds"},
    {{"us", D::time, 1e-6}, "µs μs usec micros"},
    {{"ns", D::time, 1e-9}, ""},
    {{"min", D::time, 60}, "mins minute minutes"},
    {{"h", D::time, 3600}, "hr hour hours"},
    {{"days", D::time, 86400}, "d day"},
    {{"mmHg", D::pressure, 1}, "torr mm_hg"},
    {{"kPa", D::pressure, mmhg_per_kpa}, ""},
    {{"hPa", D::pressure, mmhg_per_kpa / 10}, "mbar"},
    {{"cmH2O", D::pressure, mmhg_per_kpa * 0.0980665}, ""},
    {{"psia", D::pressure, mmhg_per_kpa * 6.894757293}, ""},
    {{"psid", D::pressure, mmhg_per_kpa * 6.894757293}, "psig"},
    {{"%", D::fraction, 1}, "pct percent vol% vol.% vol-% vol.-% %vol"},
    {{"ppm", D::fraction, 1e-4}, ""},
    {{"L/min", D::flow, 1}, "lpm slpm l_min"},
    {{"L/s", D::flow, 60}, "l_s l/sec"},
    {{"mL/min", D::flow, 1e-3}, "sccm ccm ml_min"},
    {{"mL/s", D::flow, 0.06}, "ml_s"},
    {{"scfm", D::flow, 28.316847}, ""},
    {{"L", D::volume, 1}, ""},
    {{"mL", D::volume, 1e-3}, ""},
    {{"Hz", D::frequency, 1}, ""},
    {{"kHz", D::frequency, 1e3}, ""},
    {{"1/min", D::frequency, 1.0 / 60}, "/min breaths/min per_min"},
    {{"bpm", D::frequency, 1.0 / 60}, "beats/min"},
    {{"V", D::voltage, 1}, "volt volts"},
    {{"mV", D::voltage, 1e-3}, ""},
    {{"uV", D::voltage, 1e-6}, "µv μv microvolts"},
    {{"nV", D::voltage, 1e-9}, "nanovolts"},
    {{"degC", D::temperature, 1}, "°c"},
    {{"dBFS", D::level, 1}, ""},
    {{"W", D::power, 1}, "watt watts"},
    {{"BTU/h", D::power, 0.29307107}, "btu/hr btu_h"},
    {{"m", D::length, 1}, ""},
    {{"cm", D::length, 0.01}, ""},
    {{"mm", D::length, 0.001}, ""},
    {{"ft", D::length, 0.3048}, "feet"},
    {{"in", D::length, 0.0254}, "inch inches"},
    {{"deg", D::angle, 1}, "degrees"},
    {{"g", D::acceleration, 1}, ""},
    {{"m/s^2", D::acceleration, 1 / 9.80665}, "m/s2 m_s^2"},
    {{"microsiemens", D::conductance, 1}, ""},  // "uS" would be read as microseconds
});

std::string_view noun(Dimension dimension) {
  constexpr std::array nouns{"a plain number", "a time",   "a pressure", "a concentration", "a flow",
                             "a volume",       "a rate",   "a voltage",  "a temperature",   "a sound level",
                             "a power",        "a length", "an angle",   "an acceleration", "a conductance"};
  return nouns.at(static_cast<std::size_t>(dimension));
}

}  // namespace

std::optional<Unit> find_unit(std::string_view spelling) {
  std::string wanted = lower_case(spelling);
  std::erase(wanted, ' ');
  for (const auto& [unit, others] : spellings) {
    if (lower_case(unit.name) == wanted) return unit;
    for (const auto other : split(others, ' ')) {
      if (!other.empty() && other == wanted) return unit;
    }
  }
  return std::nullopt;
}

std::optional<double> mmhg_per_unit(const Unit& unit, MmHg total) {
  if (unit.dimension == Dimension::fraction) return partial_pressure({unit.in_base}, total).value;
  return unit.dimension == Dimension::pressure ? std::optional(unit.in_base) : std::nullopt;
}

std::string describe(Dimension dimension) {
  std::vector<std::string> names;
  for (const auto& spelling : spellings) {
    if (spelling.unit.dimension == dimension) names.emplace_back(spelling.unit.name);
  }
  if (dimension == Dimension::count) return std::string(noun(dimension));
  return fmt::format("{} ({})", noun(dimension), join(names, ", "));
}

double Measure::in(const Unit& other) const {
  if (unit.dimension != other.dimension) {
    throw InputError(fmt::format("'{}' is {}, but {} is needed", with_unit(value, unit.name),
                                 noun(unit.dimension), describe(other.dimension)));
  }
  if (unit.name.starts_with("psi") && other.name.starts_with("psi") && unit.name != other.name) {
    throw InputError(fmt::format("'{}' must be in {}: psia is absolute, and psid is over ambient",
                                 with_unit(value, unit.name), other.name));
  }
  return unit.in_base == other.in_base ? value : base() / other.in_base;
}

Measure parse_measure(std::string_view text) {
  const std::string plain = plain_spaces(text);
  text = trim(plain);
  auto digits = text.substr(0, text.find_first_not_of("+-0123456789.,"));
  // In "20 1/min" the space ends the number; in "1e-3 V" the exponent belongs to it.
  if (const auto whole = text.substr(0, text.find(' ')); parse_number(whole)) digits = whole;
  if (digits.find(',') != std::string_view::npos) {
    throw InputError(fmt::format("'{}' has a comma: use a point for decimals and no thousands mark", text));
  }
  const auto number = parse_number(digits);
  if (!number) throw InputError(fmt::format("'{}' does not start with a finite number", text));
  const auto rest = trim(text.substr(digits.size()));
  const auto unit = find_unit(rest);
  if (!unit) {
    std::vector<std::string> names;
    for (const auto& spelling : spellings) {
      if (!spelling.unit.name.empty()) names.emplace_back(spelling.unit.name);
    }
    throw InputError(fmt::format("'{}' has the unknown unit '{}'; {}", text, rest, suggest(rest, names)));
  }
  return {*number, *unit};
}

Measure parse_measure(std::string_view text, Dimension dimension) {
  const Measure measure = parse_measure(text);
  if (measure.unit.dimension == dimension) return measure;
  if (measure.unit.dimension == Dimension::count) {
    throw InputError(fmt::format("'{}' has no unit: write it as {}", text, describe(dimension)));
  }
  throw InputError(
      fmt::format("'{}' is {}, but {} is needed", text, noun(measure.unit.dimension), describe(dimension)));
}

std::string with_unit(double value, std::string_view unit) {
  const auto number = std::abs(value) >= 1000 ? fmt::format("{:.0f}", value) : fmt::format("{:.4g}", value);
  return unit.empty() ? number : fmt::format("{} {}", number, unit);
}

}  // namespace capnolab
