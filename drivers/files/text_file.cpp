#include "drivers/files/text_file.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab::files {
namespace {

constexpr std::size_t largest_file = 1U << 30U;
constexpr std::size_t longest_line = 1U << 20U;
constexpr std::size_t most_lines = 100'000'000;
constexpr std::size_t longest_quotation = 2000;
constexpr auto nowhere = std::string_view::npos;

std::string read_unpacked(const Path& path) {
  constexpr const char* too_large = "it is larger than 1 GiB; split it, or save it as EDF";
  std::error_code error;
  if (std::filesystem::file_size(path, error) > largest_file && !error) throw InputError(too_large);
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rbe"), gzclose);
  if (!file) throw InputError(std::strerror(errno));
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  std::size_t unbroken = 0;
  for (int count = 0; (count = gzread(file.get(), buffer.data(), buffer.size())) > 0;) {
    const std::string_view piece(buffer.data(), count);
    bytes += piece;
    unbroken = piece.find('\n') == nowhere && piece.find('\r') == nowhere ? unbroken + piece.size() : 0;
    if (unbroken > longest_line)
      throw InputError("it has a line of over 1 MiB; put each sample on a line of its own");
    if (bytes.size() > largest_file) throw InputError(too_large);
  }
  int code = Z_OK;
  gzerror(file.get(), &code);
  if (code != Z_OK)
    throw InputError(code == Z_ERRNO ? std::strerror(errno) : "the gzip data is damaged or cut short");
  return decode_text(bytes);
}

/// The position of the quote that closes the one at `open`.
std::size_t closing_quote(std::string_view text, std::size_t open) {
  auto close = text.find('"', open + 1);
  while (close != nowhere && text.substr(close, 2) == "\"\"") close = text.find('"', close + 2);
  return close;
}

/// A quote that is not a whole cell's, such as a mark for inches, joins no lines.
std::size_t end_of_row(std::string_view text) {
  constexpr std::string_view edges = ",;\t|\n";
  std::size_t end = std::min(text.find('\n'), text.size());
  for (auto open = text.substr(0, end).find('"'); open != nowhere;
       open = text.substr(0, end).find('"', open + 1)) {
    if (open > 0 && edges.find(text[open - 1]) == nowhere) continue;
    const auto close = closing_quote(text.substr(0, open + longest_quotation), open);
    if (close == nowhere || (close + 1 < text.size() && edges.find(text[close + 1]) == nowhere)) continue;
    if (close > end) end = std::min(text.find('\n', close), text.size());
    open = close;
  }
  return end;
}

}  // namespace

TextFile::TextFile(const Path& path) : name_(path.string()) {
  try {
    text_ = read_unpacked(path);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot read {}: {}", name_, error.what()));
  }
  if (trim(text_).empty()) throw InputError(name_ + " is empty");
  if (static_cast<std::size_t>(std::count(text_.begin(), text_.end(), '\n')) > most_lines) {
    throw InputError(name_ + " has over 100 million lines; split it, or save it as EDF");
  }
  for (std::string_view rest = text_; !rest.empty();) {
    rows_.push_back(rest.substr(0, end_of_row(rest)));
    rest.remove_prefix(std::min(rest.size(), rows_.back().size() + 1));
  }
}

std::string TextFile::about(std::size_t row, std::string_view problem) const {
  return fmt::format("{}:{}: {}", name_, 1 + std::count(text_.data(), rows_.at(row).data(), '\n'), problem);
}

void TextFile::fail(std::size_t row, std::string_view problem) const {
  throw InputError(about(row, problem));
}

void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells,
                 std::size_t most) {
  cells.clear();
  if (delimiter == ' ') line = trim(line);
  while (cells.size() < most) {
    line.remove_prefix(std::min(line.size(), line.find_first_not_of(delimiter == '\t' ? " " : " \t")));
    const auto close = line.starts_with('"') ? closing_quote(line, 0) : nowhere;
    const auto from = close == nowhere ? 0 : close;
    const auto end = delimiter == ' ' ? line.find_first_of(" \t", from) : line.find(delimiter, from);
    const auto cell = trim(line.substr(0, end));
    cells.push_back(close + 1 == cell.size() && close != nowhere ? trim(cell.substr(1, close - 1)) : cell);
    if (end == nowhere) return;
    line.remove_prefix(end + 1);
  }
}

std::vector<std::string_view> cells_of(std::string_view line, char delimiter) {
  std::vector<std::string_view> cells;
  split_cells(line, delimiter, cells);
  return cells;
}

std::string cell_text(std::string_view cell) {
  std::string text;
  for (std::size_t i = 0; i < cell.size(); i += cell.substr(i, 2) == "\"\"" ? 2 : 1) text += cell[i];
  return printable(text);
}

}  // namespace capnolab::files
