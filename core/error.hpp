#pragma once

#include <stdexcept>
#include <string_view>

namespace capnolab {

/// Something the user gave us is wrong. The message names the cause; the program exits with status 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Throws std::system_error for the current errno, as "`what`: No such file or directory".
[[noreturn]] void throw_errno(std::string_view what);

}  // namespace capnolab
