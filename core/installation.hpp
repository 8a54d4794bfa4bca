#pragma once

#include <string_view>

#include "core/files.hpp"

namespace capnolab {

std::string_view program_version();

/// A file that ships with the program, such as "config/profiles/bgod3000.yaml".
Path shipped_file(const Path& relative);

}  // namespace capnolab
