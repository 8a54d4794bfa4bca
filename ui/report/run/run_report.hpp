#pragma once

#include <string>

#include "core/new_output.hpp"
#include "core/store/recording.hpp"

namespace capnolab {

inline constexpr const char* run_report_file = "report.html";

/// One HTML page on any recording: finished, cut off, still live, or imported.
std::string run_report(Recording& recording, const Progress& progress);

}  // namespace capnolab
