#pragma once

#include <functional>
#include <optional>
#include <string>

#include "agents/rig.hpp"

namespace capnolab {

inline constexpr const char* ambient_pressure_stream = "ambient_pressure";
/// Over ambient, unless its unit is psia.
inline constexpr const char* suit_pressure_stream = "suit_pressure";

/// A stream's value in its own unit; nothing if it has not had one yet.
using ValueOf = std::function<std::optional<double>(const std::string& stream)>;

/// From its stream, or else the rig's fixed figure.
MmHg ambient_pressure(const Rig& rig, const ValueOf& value_of);
/// Of the gas that is breathed: ambient, and what a suit adds to it.
MmHg total_pressure(const Rig& rig, const ValueOf& value_of);

/// What was typed for a stream, in that stream's unit. Throws InputError.
double typed_value(const Rig& rig, const StreamInfo& stream, const Measure& typed, const ValueOf& value_of);

}  // namespace capnolab
