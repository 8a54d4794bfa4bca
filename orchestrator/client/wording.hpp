#pragma once

#include <optional>
#include <string>

#include "core/event.hpp"
#include "core/gas.hpp"

namespace capnolab {

/// "2.5 % CO2 at 70 L/min".
std::string describe(const GasMix& mix);

/// One line for a log that a person follows; nothing for events that only an audit needs.
std::optional<std::string> describe(const Event& event);

/// A stream's name as people write it.
std::string title_of(std::string_view stream);

}  // namespace capnolab
