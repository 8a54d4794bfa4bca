#pragma once

#include <string>
#include <string_view>

#include "core/files.hpp"

namespace capnolab {

std::string_view program_version();

/// A file that ships with the program, such as "config/profiles/bgod3000.yaml".
Path shipped_file(const Path& relative);

/// Another of our programs, which lies beside this one.
Path sibling_program(std::string_view name);

/// The login name, which is the default for who did something.
std::string user_name();

}  // namespace capnolab
