#pragma once

#include <memory>
#include <vector>

#include "drivers/files/data_file.hpp"
#include "drivers/files/text_file.hpp"

namespace capnolab::files {

/// Delimited text with its delimiter, header and data rows worked out. Throws InputError.
class Table {
 public:
  Table(std::shared_ptr<const TextFile> file, const ReadOptions& options);

  const TextFile& file() const { return *file_; }
  /// Without their readers.
  const std::vector<FileChannel>& columns() const { return columns_; }
  bool has_header() const { return has_header_; }
  /// The file's rows from the first row of data to the last, less comments and repeated headers.
  const std::vector<std::size_t>& rows() const { return rows_; }
  /// It has no cell with anything in it.
  bool is_empty(std::size_t row) const;
  /// As a line in the title may state it.
  std::optional<Hertz> stated_rate() const { return stated_rate_; }

  /// These have one entry for each of rows().
  std::vector<std::string_view> cells(std::size_t column) const;
  std::vector<double> numbers(std::size_t column) const;

  /// Cells from all through the column that are not blank, enough to tell what it holds.
  std::vector<std::string_view> examples(std::size_t column) const;

 private:
  void choose_delimiter();
  std::vector<bool> find_value_columns() const;
  std::size_t find_header();
  void name_columns(std::vector<std::vector<std::string_view>> above, std::size_t width);
  void find_rows(std::size_t first);
  void check_row(std::size_t row, const std::vector<std::string_view>& cells, std::size_t needed) const;
  void place_titles();
  std::string_view bare(std::string_view cell) const;
  char decimal_of(const std::vector<std::string_view>& cells) const;

  std::shared_ptr<const TextFile> file_;
  char given_decimal_ = 0;
  std::string missing_word_;
  std::vector<std::string_view> heading_lines_;
  char delimiter_ = ',';
  std::size_t width_ = 1;
  bool has_header_ = false;
  std::optional<Hertz> stated_rate_;
  std::vector<FileChannel> columns_;
  std::vector<std::size_t> rows_;
};

}  // namespace capnolab::files
