#include "drivers/line_buffer.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace capnolab {

std::vector<std::string> LineBuffer::add(std::string_view bytes, DriverOutput& out) {
  std::vector<std::string> lines;
  for (const char byte : bytes) {
    if (byte != '\r' && byte != '\n') {
      partial_ += byte;
      if (partial_.size() <= longest_line) continue;
      out.garbage(partial_);
      overlong_ = true;
    } else if (overlong_) {
      // The tail of an overlong line could pass for a whole one.
      if (!partial_.empty()) out.garbage(partial_);
      overlong_ = false;
    } else if (partial_.find_first_not_of('\0') != std::string::npos) {
      lines.push_back(partial_);
    }
    partial_.clear();
  }
  return lines;
}

void LineBuffer::drop_partial(DriverOutput& out) {
  if (partial_.find_first_not_of('\0') != std::string::npos) out.garbage(partial_);
  *this = {};
}

std::vector<std::string_view> words_of(std::string_view line) {
  while (line.starts_with('\0')) line.remove_prefix(1);
  auto words = split(line, ' ');
  std::erase(words, std::string_view());
  return words;
}

bool has_shape(std::string_view text, std::string_view shape) {
  return std::equal(text.begin(), text.end(), shape.begin(), shape.end(), [](char found, char wanted) {
    return wanted == '0' ? found >= '0' && found <= '9' : found == wanted;
  });
}

bool is_printable_ascii(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char letter) { return letter >= ' ' && letter <= '~'; });
}

}  // namespace capnolab
