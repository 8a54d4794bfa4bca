#pragma once

#include <optional>
#include <string>
#include <vector>

#include "drivers/files/text_file.hpp"

namespace capnolab::files {

/// A table of words and numbers under named columns, such as a list of files. Throws InputError.
class Sheet {
 public:
  /// Its header is the first line that has a column named `key`.
  Sheet(const Path& path, const std::string& key);

  /// In lower case.
  const std::vector<std::string>& titles() const { return titles_; }
  std::optional<std::size_t> find(const std::string& title) const;
  std::size_t column(const std::string& title) const;
  /// For columns that may be absent: refuses a title that is nearly one of them.
  void refuse_misspelt(const std::vector<std::string>& known) const;

  /// Empty lines and comments are not counted.
  std::size_t size() const { return rows_.size(); }
  /// Empty for a column that is not there.
  std::string text(std::size_t row, std::optional<std::size_t> column) const;
  std::string required_text(std::size_t row, std::size_t column) const;
  /// A blank is `missing`.
  double number(std::size_t row, std::size_t column) const;
  /// Yes or no, true or false, 1 or 0. A blank is no.
  bool flag(std::size_t row, std::optional<std::size_t> column) const;

  [[noreturn]] void fail(std::size_t row, std::string_view problem) const {
    file_.fail(rows_[row].line, problem);
  }

 private:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string_view> cells;
  };

  TextFile file_;
  std::size_t header_ = 0;
  std::vector<std::string> titles_;
  std::vector<Row> rows_;
};

}  // namespace capnolab::files
