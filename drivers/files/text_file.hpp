#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/files.hpp"

namespace capnolab::files {

/// A whole text file in any encoding, gzipped or not. A row is a line, or several if a quoted cell spans
/// them.
class TextFile {
 public:
  /// Throws InputError.
  explicit TextFile(const Path& path);
  TextFile(const TextFile&) = delete;
  TextFile& operator=(const TextFile&) = delete;

  const std::string& name() const { return name_; }
  std::size_t size() const { return rows_.size(); }
  std::string_view line(std::size_t row) const { return rows_[row]; }

  /// "file:line: `problem`".
  std::string about(std::size_t row, std::string_view problem) const;
  [[noreturn]] void fail(std::size_t row, std::string_view problem) const;

 private:
  std::string name_;
  std::string text_;
  std::vector<std::string_view> rows_;
};

/// Trimmed, and without their outer quotes. A space as `delimiter` means any run of blanks.
/// It stops after `most` cells.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells,
                 std::size_t most = std::string_view::npos);
std::vector<std::string_view> cells_of(std::string_view line, char delimiter);

/// A cell's words, with doubled quotes made single.
std::string cell_text(std::string_view cell);

}  // namespace capnolab::files
