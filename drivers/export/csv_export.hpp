#pragma once

#include <string>
#include <string_view>

#include "core/store/recording.hpp"

namespace capnolab {

/// Text as one CSV cell that a spreadsheet will not take for a formula.
std::string csv_text(std::string_view text);

/// Writes a folder of CSV files, which appears only once it is whole. Throws InputError if `out` is taken.
void export_csv(Recording& recording, const Path& out);

}  // namespace capnolab
