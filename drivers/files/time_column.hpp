#pragma once

#include <map>
#include <optional>
#include <vector>

#include "drivers/files/table.hpp"

namespace capnolab::files {

struct TimeColumn {
  std::vector<std::size_t> columns;  ///< all that tell the time or the date, and so are no signals
  std::vector<double> seconds;  ///< for each of the table's rows, from the first; missing for an empty row
  std::optional<std::chrono::system_clock::time_point> started;
  std::map<std::size_t, std::vector<double>>
      later;  ///< further time columns, each for the signals to its right

  const std::vector<double>& seconds_for(std::size_t column) const {
    const auto next = later.upper_bound(column);
    return next == later.begin() ? seconds : std::prev(next)->second;
  }
};

/// `seconds` is empty if the table has no times. Throws InputError.
TimeColumn read_time_column(const Table& table, const ReadOptions& options);

}  // namespace capnolab::files
