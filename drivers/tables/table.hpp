#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/files.hpp"
#include "core/units.hpp"

namespace capnolab {

struct Column {
  std::string title;  ///< as in the file; "" if it has no header
  std::string name;   ///< in lower case, without the unit
  std::optional<Unit> unit;
};

/// Delimited text with its delimiter, decimal mark and header worked out. Throws InputError.
class Table {
 public:
  explicit Table(const Path& file);

  const std::vector<Column>& columns() const { return columns_; }
  /// Every row of one column. An empty cell, NA or NaN is `missing`. `lines` gets each row's line number.
  std::vector<double> numbers(std::size_t column, std::vector<int>* lines = nullptr) const;
  [[noreturn]] void fail(int line, std::string_view problem) const;

 private:
  std::vector<std::string> cells_of(std::string_view line) const;
  std::optional<double> number_in(std::string cell) const;
  bool is_data(const std::vector<std::string>& cells) const;
  void choose_delimiter();
  void find_header();

  std::string file_;
  std::string text_;
  std::vector<std::string_view> lines_;
  char delimiter_ = ',';
  std::size_t first_row_ = 0;
  std::vector<Column> columns_;
};

}  // namespace capnolab
