#pragma once

#include <chrono>
#include <optional>
#include <string_view>
#include <vector>

#include "core/units.hpp"

namespace capnolab::files {

/// "12:34:56.7", "3:05 PM" or "34:56,7", perhaps after a date and before a zone.
struct ClockTime {
  std::string_view date;
  Seconds time{};          ///< with any zone taken off; two parts are read as minutes and seconds
  bool two_parts = false;  ///< and so may really be hours and minutes
};

std::optional<ClockTime> read_clock_time(std::string_view cell);

/// The days that a date can mean: one for "2026-01-05" or "13/01/2026", and two for "05/01/2026".
std::vector<std::chrono::sys_days> read_date(std::string_view date);

/// Nothing unless the date can mean only one day.
std::optional<std::chrono::system_clock::time_point> read_moment(std::string_view date,
                                                                 std::string_view time);

}  // namespace capnolab::files
