#include "agents/pressure.hpp"

#include "core/error.hpp"

namespace capnolab {
namespace {

std::optional<MmHg> pressure_of(const Rig& rig, const char* name, const ValueOf& value_of) {
  const auto* stream = rig.stream(name);
  const auto value = stream != nullptr ? value_of(name) : std::nullopt;
  return value ? std::optional(MmHg{*value * find_unit(stream->info.unit).value().in_base}) : std::nullopt;
}

}  // namespace

MmHg ambient_pressure(const Rig& rig, const ValueOf& value_of) {
  return pressure_of(rig, ambient_pressure_stream, value_of).value_or(rig.ambient_pressure);
}

MmHg total_pressure(const Rig& rig, const ValueOf& value_of) {
  const auto suit = pressure_of(rig, suit_pressure_stream, value_of);
  if (suit && rig.stream(suit_pressure_stream)->info.unit == "psia") return *suit;
  return ambient_pressure(rig, value_of) + suit.value_or(MmHg{});
}

double typed_value(const Rig& rig, const StreamInfo& stream, const Measure& typed, const ValueOf& value_of) {
  const Unit unit = find_unit(stream.unit).value();
  if (typed.unit.dimension == Dimension::count && unit.dimension != Dimension::count) {
    throw InputError("the unit is missing: write it as " + describe(unit.dimension));
  }
  if (stream.name == ambient_pressure_stream && typed.unit.name == "psid") {
    throw InputError("ambient pressure is absolute, so it cannot be in psid");
  }
  if (stream.name != suit_pressure_stream || typed.unit.dimension != Dimension::pressure)
    return typed.in(unit);
  const double ambient = ambient_pressure(rig, value_of).value;
  const double absolute = typed.base() + (typed.unit.name == "psia" ? 0 : ambient);
  return (absolute - (unit.name == "psia" ? 0 : ambient)) / unit.in_base;
}

}  // namespace capnolab
