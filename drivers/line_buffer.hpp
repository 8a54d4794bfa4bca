#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "drivers/driver.hpp"

namespace capnolab {

/// Gathers bytes into lines that end in CR, LF or both.
class LineBuffer {
 public:
  static constexpr std::size_t longest_line = 4096;

  /// The lines that `bytes` completes, less empty ones. All of an overlong line goes to `out` as garbage.
  std::vector<std::string> add(std::string_view bytes, DriverOutput& out);
  /// Gives up on a line whose end has not come, so that it does not spoil the next.
  void drop_partial(DriverOutput& out);

 private:
  std::string partial_;
  bool overlong_ = false;
};

/// The words of a line. Some instruments put NUL bytes before it, which are dropped.
std::vector<std::string_view> words_of(std::string_view line);

/// Whether `text` is `shape` with a digit in place of every '0'.
bool has_shape(std::string_view text, std::string_view shape);

bool is_printable_ascii(std::string_view text);

}  // namespace capnolab
