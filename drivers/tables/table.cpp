#include "drivers/tables/table.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr std::size_t largest_file = 1U << 30U;

std::string read_unpacked(const Path& path) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rbe"), gzclose);
  if (!file) throw InputError(std::strerror(errno));
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  for (int count = 0; (count = gzread(file.get(), buffer.data(), buffer.size())) > 0;) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > largest_file) throw InputError("it is larger than 1 GiB");
  }
  int code = Z_OK;
  gzerror(file.get(), &code);
  if (code != Z_OK)
    throw InputError(code == Z_ERRNO ? std::strerror(errno) : "the gzip data is damaged or cut short");
  return decode_text(bytes);
}

bool is_blank(const std::string& cell) {
  const std::string word = lower_case(cell);
  return word.empty() || word == "na" || word == "n/a" || word == "#n/a" || word == "nan" || word == "null";
}

/// Splits "CO2 (kPa)", "co2 [%]" or "flow_l_min" into a name and a unit.
Column column_from(const std::string& title) {
  std::string name = lower_case(title);
  if (const auto open = name.find_last_of("([");
      open != std::string::npos && name.find_first_of(")]", open) == name.size() - 1) {
    if (const auto unit = find_unit(name.substr(open + 1, name.size() - open - 2))) {
      return {title, std::string(trim(name.substr(0, open))), unit};
    }
  }
  std::replace(name.begin(), name.end(), ' ', '_');
  for (auto cut = name.find('_'); cut != std::string::npos && cut + 1 < name.size();
       cut = name.find('_', cut + 1)) {
    if (const auto unit = find_unit(name.substr(cut + 1))) return {title, name.substr(0, cut), unit};
  }
  return {title, name, std::nullopt};
}

}  // namespace

Table::Table(const Path& file) : file_(file.string()) {
  try {
    text_ = plain_spaces(read_unpacked(file));
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot read {}: {}", file_, error.what()));
  }
  lines_ = split(text_, '\n');
  while (!lines_.empty() && trim(lines_.back()).empty()) lines_.pop_back();
  if (lines_.empty()) throw InputError(file_ + " is empty");
  choose_delimiter();
  find_header();
}

void Table::fail(int line, std::string_view problem) const {
  throw InputError(fmt::format("{}:{}: {}", file_, line, problem));
}

std::vector<std::string> Table::cells_of(std::string_view line) const {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char letter : delimiter_ == ' ' ? trim(line) : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter != delimiter_ || quoted) {
      cells.back() += letter;
    } else if (delimiter_ != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (auto& cell : cells) cell = std::string(trim(cell));
  return cells;
}

std::optional<double> Table::number_in(std::string cell) const {
  if (delimiter_ != ',' && cell.find('.') == std::string::npos)
    std::replace(cell.begin(), cell.end(), ',', '.');
  return parse_number(cell);
}

bool Table::is_data(const std::vector<std::string>& cells) const {
  const auto numbers = std::count_if(cells.begin(), cells.end(),
                                     [&](const auto& cell) { return number_in(cell).has_value(); });
  const auto blanks = std::count_if(cells.begin(), cells.end(), is_blank);
  return numbers > 0 && 2 * numbers >= static_cast<long>(cells.size()) - blanks;
}

/// Judged by a line from the middle, which titles and footers do not reach. A comma may be a decimal mark,
/// so it is tried after the others.
void Table::choose_delimiter() {
  std::size_t middle = lines_.size() / 2;
  while (trim(lines_[middle]).empty()) ++middle;
  for (const char candidate : {'\t', ';', '|', ',', ' '}) {
    delimiter_ = candidate;
    if (cells_of(lines_[middle]).size() > 1) return;
  }
  delimiter_ = ';';
}

void Table::find_header() {
  std::size_t middle = lines_.size() / 2;
  while (trim(lines_[middle]).empty()) ++middle;
  const std::size_t width = cells_of(lines_[middle]).size();
  std::vector<std::vector<std::string>> above;
  for (; first_row_ < lines_.size(); ++first_row_) {
    auto cells = cells_of(lines_[first_row_]);
    if (std::all_of(cells.begin(), cells.end(), [](const auto& cell) { return cell.empty(); })) continue;
    // Below a full row of titles, one bad cell must not make a row pass for another heading.
    const auto numeric = [&](const std::string& cell) { return number_in(cell).has_value(); };
    const bool headed = width > 1 && !above.empty() && above.back().size() >= width &&
                        std::none_of(above.back().begin(), above.back().end(), is_blank);
    if (cells.size() >= width &&
        (is_data(cells) || (headed && std::any_of(cells.begin(), cells.end(), numeric))))
      break;
    above.push_back(std::move(cells));
  }
  if (first_row_ == lines_.size()) throw InputError(file_ + " holds no rows of numbers");

  const auto is_unit = [](const std::string& cell) {
    return find_unit(cell) || column_from(cell).name.empty();
  };
  std::vector<std::string> units;
  const auto named_unit = [&](const std::string& cell) { return !cell.empty() && is_unit(cell); };
  if (above.size() > 1 && std::any_of(above.back().begin(), above.back().end(), named_unit)) {
    units = std::move(above.back());
    above.pop_back();
  }
  if (!above.empty() && above.back().size() == 1 && width == 2 && delimiter_ == ',') delimiter_ = ';';
  columns_.resize(cells_of(lines_[first_row_]).size());
  if (!above.empty()) columns_.resize(std::max(columns_.size(), above.back().size()));
  for (std::size_t i = 0; i < columns_.size() && !above.empty() && i < above.back().size(); ++i) {
    columns_[i] = column_from(above.back()[i]);
    if (i < units.size() && !units[i].empty())
      columns_[i].unit = find_unit(units[i]) ? find_unit(units[i]) : column_from(units[i]).unit;
  }
}

std::vector<double> Table::numbers(std::size_t column, std::vector<int>* lines) const {
  std::vector<double> values;
  for (std::size_t row = first_row_; row < lines_.size(); ++row) {
    const auto cells = cells_of(lines_[row]);
    const int line = static_cast<int>(row) + 1;
    // In a file of one column, an empty line is an empty cell.
    if (columns_.size() > 1 && trim(lines_[row]).empty()) continue;
    if (cells.size() > columns_.size() && !cells[columns_.size()].empty()) {
      fail(line,
           fmt::format("it has {} cells where {} are expected; with decimal commas, separate cells by ';'",
                       cells.size(), columns_.size()));
    }
    const std::string cell = column < cells.size() ? cells[column] : "";
    const auto value = is_blank(cell) ? missing : number_in(cell);
    if (!value) fail(line, fmt::format("'{}' is not a number", cell.substr(0, 40)));
    values.push_back(*value);
    if (lines != nullptr) lines->push_back(line);
  }
  return values;
}

}  // namespace capnolab
