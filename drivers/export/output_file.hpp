#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/files.hpp"

struct gzFile_s;

namespace capnolab {

/// A file that is written piece by piece, and gzipped if its name ends in .gz. A failed write throws.
class OutputFile {
 public:
  explicit OutputFile(const Path& path);

  void write(std::string_view bytes);
  /// Only once this has returned is the file whole.
  void close();

 private:
  std::string name_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
};

/// Text as one CSV or TSV cell that a spreadsheet will not take for a formula.
std::string csv_text(std::string_view text);
/// With all its digits. A missing value is an empty cell.
std::string csv_number(double value);

}  // namespace capnolab
