#pragma once

#include <string>
#include <vector>

#include "drivers/files/data_file.hpp"

namespace capnolab {

/// One signal on a regular grid. Empty cells and jumps in time are `missing`.
struct Trace {
  std::string column;
  Unit unit;
  Hertz rate;
  std::vector<double> samples;
};

/// `likely_names` choose a column when none is named. Uneven samples are interpolated. Throws InputError.
Trace read_trace(const Path& path, const ReadOptions& options, const std::vector<std::string>& likely_names);
/// The same for a channel of a file that is open.
Trace trace_of(const FileChannel& channel, const Path& path, const ReadOptions& options);

}  // namespace capnolab
