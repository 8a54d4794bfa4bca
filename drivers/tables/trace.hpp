#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/files.hpp"
#include "core/units.hpp"

namespace capnolab {

/// One signal on a regular grid. Empty cells and jumps in time are `missing`.
struct Trace {
  std::string column;
  Unit unit;
  Hertz rate;
  std::vector<double> samples;
};

/// What the user said about a file, as typed. What they leave out is taken from the file.
struct TraceQuery {
  std::string column;
  std::string rate;
  std::optional<std::string> unit;
  std::vector<std::string> likely_names;  ///< for choosing a column when none is named
};

/// Reads delimited text, gzipped or not. Throws InputError that names the line and the option that helps.
Trace read_trace(const Path& file, const TraceQuery& query);

}  // namespace capnolab
