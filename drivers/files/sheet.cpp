#include "drivers/files/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/units.hpp"
#include "drivers/files/numbers.hpp"

namespace capnolab::files {

Sheet::Sheet(const Path& path, const std::string& key) : file_(path) {
  const auto titles_by = [&](char delimiter) {
    std::vector<std::string> titles;
    for (const auto cell : cells_of(file_.line(header_), delimiter))
      titles.push_back(lower_case(trim(plain_spaces(cell_text(cell)))));
    while (!titles.empty() && titles.back().empty()) titles.pop_back();
    return titles;
  };
  char delimiter = 0;
  for (; delimiter == 0; header_ += delimiter == 0 ? 1 : 0) {
    if (header_ == std::min<std::size_t>(file_.size(), 50))
      throw InputError(fmt::format("{} has no header with a column named '{}'", file_.name(), key));
    for (const char candidate : {',', ';', '\t', '|'}) {
      const auto titles = titles_by(candidate);
      if (titles.size() <= titles_.size() || std::count(titles.begin(), titles.end(), key) == 0) continue;
      titles_ = titles;
      delimiter = candidate;
    }
  }
  std::set<std::string> seen;
  for (const auto& title : titles_) {
    if (!seen.insert(title).second) file_.fail(header_, fmt::format("two columns are named '{}'", title));
  }
  for (std::size_t line = header_ + 1; line < file_.size(); ++line) {
    auto cells = cells_of(file_.line(line), delimiter);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (cells.empty() || trim(file_.line(line)).starts_with('#') || file_.line(line) == file_.line(header_))
      continue;
    if (cells.size() > titles_.size())
      file_.fail(line, fmt::format("it has {} cells under {} titles; put quotes round a cell that holds '{}'",
                                   cells.size(), titles_.size(), delimiter));
    cells.resize(titles_.size());
    rows_.push_back({line, std::move(cells)});
  }
  if (rows_.empty()) throw InputError(file_.name() + " has nothing under its header");
}

std::optional<std::size_t> Sheet::find(const std::string& title) const {
  const auto found = std::find(titles_.begin(), titles_.end(), title);
  return found == titles_.end() ? std::nullopt : std::optional<std::size_t>(found - titles_.begin());
}

std::size_t Sheet::column(const std::string& title) const {
  const auto found = find(title);
  if (!found) file_.fail(header_, fmt::format("a column named '{}' is needed", title));
  return *found;
}

void Sheet::refuse_misspelt(const std::vector<std::string>& known) const {
  for (const auto& wanted : known) {
    for (const auto& title : titles_) {
      if (!find(wanted) && suggest(title, {wanted}).starts_with("did you mean"))
        file_.fail(header_, fmt::format("a column is named '{}'; did you mean '{}'?", title, wanted));
    }
  }
}

std::string Sheet::text(std::size_t row, std::optional<std::size_t> column) const {
  return column ? std::string(trim(cell_text(rows_[row].cells[*column]))) : "";
}

std::string Sheet::required_text(std::size_t row, std::size_t column) const {
  std::string words = text(row, column);
  if (words.empty()) fail(row, fmt::format("its '{}' is empty", titles_[column]));
  return words;
}

double Sheet::number(std::size_t row, std::size_t column) const {
  const std::string_view cell = rows_[row].cells[column];
  if (is_blank(cell)) return missing;
  const auto value = read_number(cell, cell.find('.') == std::string_view::npos ? ',' : '.');
  if (!value) fail(row, fmt::format("'{}' under '{}' is not a number", cell, titles_[column]));
  return *value;
}

bool Sheet::flag(std::size_t row, std::optional<std::size_t> column) const {
  const std::string word = lower_case(text(row, column));
  if (word == "yes" || word == "true" || word == "1") return true;
  if (!word.empty() && word != "no" && word != "false" && word != "0")
    fail(row, fmt::format("'{}' must be yes or no", word));
  return false;
}

}  // namespace capnolab::files
