#pragma once

#include <chrono>
#include <compare>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace capnolab {

/// A sample that is absent, flagged or out of range. It is never a zero or the last good value.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

using Seconds = std::chrono::duration<double>;

enum class Dimension {
  count,
  time,
  pressure,
  fraction,
  flow,
  volume,
  frequency,
  voltage,
  temperature,
  level,
  power,
  length,
  angle,
  acceleration,
  conductance
};

/// A value in its dimension's base unit, which the aliases below name.
template <Dimension D>
struct Quantity {
  static constexpr Dimension dimension = D;
  double value = 0;

  friend constexpr auto operator<=>(Quantity, Quantity) = default;
  friend constexpr Quantity operator+(Quantity a, Quantity b) { return {a.value + b.value}; }
  friend constexpr Quantity operator-(Quantity a, Quantity b) { return {a.value - b.value}; }
  friend constexpr Quantity operator*(Quantity a, double factor) { return {a.value * factor}; }
  friend constexpr double operator/(Quantity a, Quantity b) { return a.value / b.value; }
};

using MmHg = Quantity<Dimension::pressure>;
using Percent = Quantity<Dimension::fraction>;
using LitresPerMinute = Quantity<Dimension::flow>;
using Litres = Quantity<Dimension::volume>;
using Hertz = Quantity<Dimension::frequency>;
using Volts = Quantity<Dimension::voltage>;
using Watts = Quantity<Dimension::power>;
using Metres = Quantity<Dimension::length>;

inline constexpr MmHg standard_pressure{760};
inline constexpr Percent oxygen_in_air{20.95};

constexpr MmHg partial_pressure(Percent fraction, MmHg total) { return total * (fraction.value / 100); }

struct Unit {
  std::string_view name;  ///< the spelling that we print and store
  Dimension dimension = Dimension::count;
  double in_base = 1;  ///< one of this unit, in the base unit
};

/// Knows common spellings in any letter case ("kpa", "LPM", "mm Hg"). "" is the unit of counts and flags.
std::optional<Unit> find_unit(std::string_view spelling);

/// Turns a gas reading in `unit` into a partial pressure. Nothing unless it is a pressure or a concentration.
std::optional<double> mmhg_per_unit(const Unit& unit, MmHg total);

/// For messages: "a pressure (mmHg, kPa, ...)".
std::string describe(Dimension dimension);

/// A number with a unit that is known only at run time, such as a limit in a protocol.
struct Measure {
  double value = 0;
  Unit unit;

  double base() const { return value * unit.in_base; }
  /// Throws InputError when `other` measures something else.
  double in(const Unit& other) const;
};

/// Reads "2.5 %" or "15min". Throws InputError. A bare number has the unit "".
Measure parse_measure(std::string_view text);

/// As above, and also throws unless the unit is of `dimension`.
Measure parse_measure(std::string_view text, Dimension dimension);

template <class Q>
Q parse_quantity(std::string_view text) {
  return Q{parse_measure(text, Q::dimension).base()};
}

/// "65 mmHg", with up to four significant digits.
std::string with_unit(double value, std::string_view unit);

}  // namespace capnolab
