#include "drivers/files/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/files/clock_times.hpp"
#include "drivers/files/formats.hpp"
#include "drivers/files/numbers.hpp"

namespace capnolab::files {
namespace {

using Cells = std::vector<std::string_view>;

constexpr std::size_t most_columns = 4096;
constexpr std::size_t longest_title = 1000;  // in rows
constexpr std::size_t examples_wanted = 50;

std::string_view without_percent(std::string_view cell) {
  return cell.ends_with('%') && is_number(cell.substr(0, cell.size() - 1))
             ? trim(cell.substr(0, cell.size() - 1))
             : cell;
}

bool is_value(std::string_view cell) {
  return is_number(without_percent(cell)) || read_clock_time(cell) || !read_date(cell).empty();
}
bool is_word(std::string_view cell) { return !is_blank(cell) && !is_value(cell); }
/// What a spreadsheet or a program writes for a sum that went wrong. It is no value, and no title either.
bool is_failure(std::string_view cell) {
  const std::string word = lower_case(cell.substr(0, 9));
  const auto begins = [&](std::string_view start) { return word.starts_with(start); };
  constexpr std::array starts{"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"};
  return std::any_of(starts.begin(), starts.end(), begins) || word == "inf" || word == "-inf" ||
         word == "infinity";
}

bool is_comment(std::string_view line) { return trim(line).starts_with('#') && !is_failure(trim(line)); }
bool holds_nothing(std::string_view line) {
  return line.find_first_not_of(" \t,;|") == std::string_view::npos;
}

/// From a line such as "Sample rate: 50 Hz" or "fs,50".
std::optional<Hertz> rate_stated_in(std::string_view line) {
  std::string text = lower_case(line);
  std::erase_if(text,
                [](char letter) { return std::string_view(" _\"#").find(letter) != std::string_view::npos; });
  for (const std::string_view key :
       {"samplingrate", "samplerate", "samplingfrequency", "samplefrequency", "fs=", "fs:", "fs,"}) {
    const auto digits = text.find_first_of("0123456789");
    if (!text.starts_with(key) || digits == std::string::npos) continue;
    std::string number = text.substr(digits, text.find_first_not_of("0123456789.,", digits) - digits);
    number.erase(number.find_last_not_of(',') + 1);
    // "1,000 Hz" could be either.
    const char decimal = decimal_shown_by(number);
    if (decimal == 0 && number.find(',') != std::string::npos) continue;
    const double value = read_number(number, decimal == 0 ? '.' : decimal).value_or(0);
    const bool in_khz = text.find("khz") != std::string::npos;
    const bool other_unit = text.find("ms") != std::string::npos || text.find("min") != std::string::npos;
    if (value >= 1e-3 && value <= 1e6 && !other_unit) return Hertz{value * (in_khz ? 1000 : 1)};
  }
  return std::nullopt;
}

}  // namespace

Table::Table(std::shared_ptr<const TextFile> file, const ReadOptions& options)
    : file_(std::move(file)),
      given_decimal_(options.decimal.empty()      ? '\0'
                     : options.decimal == "comma" ? ','
                                                  : '.'),
      missing_word_(trim(options.missing_word)) {
  choose_delimiter();
  find_rows(find_header());
  place_titles();
}

/// Judged by lines from the later half, which titles seldom reach. A comma may be a decimal mark, so it is
/// tried after the others.
void Table::choose_delimiter() {
  Cells lines;
  std::size_t end = file_->size();
  while (end > 1 && holds_nothing(file_->line(end - 1))) --end;
  for (std::size_t row = end / 2; row < end; row += 1 + end / 200) {
    while (row + 1 < end && (holds_nothing(file_->line(row)) || is_comment(file_->line(row)))) ++row;
    lines.push_back(file_->line(row));
  }
  for (const char candidate : {'\t', ';', '|', ',', ' '}) {
    std::map<std::size_t, std::size_t> widths;
    for (const auto line : lines) {
      const Cells cells = cells_of(line, candidate);
      const bool one_number = given_decimal_ == ',' && candidate == ',' && read_number(trim(line), ',');
      const bool one_value = candidate == ' ' && is_value(trim(line)) && !is_number(trim(line));
      ++widths[one_number || one_value || std::none_of(cells.begin(), cells.end(), is_value) ? 1
                                                                                             : cells.size()];
    }
    if (2 * widths[1] > lines.size()) continue;
    widths.erase(1);
    if (widths.empty()) continue;
    delimiter_ = candidate;
    width_ = std::max_element(widths.begin(), widths.end(), [](auto a, auto b) {
               return a.second < b.second;
             })->first;
    if (width_ > most_columns)
      throw InputError(file_->name() + " has over 4096 columns; put each sample on a line of its own");
    return;
  }
  delimiter_ = '\n';
}

/// The columns that hold values further down.
std::vector<bool> Table::find_value_columns() const {
  std::vector<int> balance(width_);
  for (std::size_t row = file_->size() / 2; row < file_->size(); row += 1 + file_->size() / 200) {
    const Cells cells = cells_of(file_->line(row), delimiter_);
    for (std::size_t i = 0; i < std::min(width_, cells.size()); ++i)
      balance[i] += is_value(cells[i]) ? 2 : is_word(cells[i]) ? -1 : 0;
  }
  std::vector<bool> valued(width_);
  std::transform(balance.begin(), balance.end(), valued.begin(), [](int each) { return each >= 0; });
  return valued;
}

/// Returns the first row of data. That is the first row of nothing but values, or an earlier one with a bad
/// cell if a header stands above it.
std::size_t Table::find_header() {
  const std::vector<bool> valued = find_value_columns();
  std::vector<Cells> above;
  std::size_t flawed = 0;  // it stands under a header, so zero can mean none
  for (std::size_t row = 0; row < std::min(file_->size(), longest_title); ++row) {
    const std::string_view line = trim(file_->line(row));
    if (holds_nothing(line)) continue;
    if (const auto rate = rate_stated_in(line)) {
      stated_rate_ = rate;
      continue;
    }
    const bool comment = is_comment(line);
    Cells cells = cells_of(comment ? line.substr(1) : file_->line(row), delimiter_);
    const bool under_one_title = !above.empty() && above.back().size() == 1 && is_word(above.back()[0]);
    if (width_ == 2 && delimiter_ == ',' && given_decimal_ != '.' && under_one_title && is_number(line)) {
      // "3,5" under a single title is one number with a decimal comma.
      delimiter_ = '\n';
      width_ = 1;
      return find_header();
    }
    std::size_t values = 0;
    std::size_t failures = 0;
    std::size_t words = 0;
    for (std::size_t i = 0; i < std::min(width_, cells.size()); ++i) {
      if (valued[i] && !is_blank(bare(cells[i])))
        ++(is_value(cells[i]) ? values : is_failure(cells[i]) ? failures : words);
    }
    const bool headed = !above.empty() && above.back().size() >= width_;
    if (!comment && words == 0 && values + failures > 0 && (headed || cells.size() >= width_)) {
      // A delimiter at the end of every line makes no column.
      while (width_ > 1 && cells.size() == width_ && cells.back().empty() && !above.empty() &&
             above.back().back().empty() && above.back().size() == width_) {
        --width_;
        cells.pop_back();
        above.back().pop_back();
      }
      name_columns(std::move(above), width_);
      return flawed > 0 ? flawed : row;
    }
    // A dash under a title is a unit, and not a missing sample.
    const bool heading = values == 0 && (words > 0 || (headed && cells[0] == "-" && flawed == 0));
    if (heading && !(comment && headed)) {
      above.push_back(std::move(cells));
      heading_lines_.push_back(line);
      flawed = 0;
    } else if (headed && !comment && flawed == 0) {
      flawed = row;
    }
  }
  throw InputError(file_->name() + " holds no rows of numbers");
}

void Table::name_columns(std::vector<Cells> above, std::size_t width) {
  const auto is_unit = [](std::string_view cell) {
    return !cell.empty() && !channel_titled("", cell).unit.empty() &&
           (find_unit(channel_titled("", cell).unit) || cell.starts_with('(') || cell.starts_with('['));
  };
  Cells units;
  if (above.size() > 1 && above[above.size() - 2].size() >= width &&
      2 * std::count_if(above.back().begin(), above.back().end(), is_unit) >=
          std::count_if(above.back().begin(), above.back().end(), is_word)) {
    units = std::move(above.back());
    above.pop_back();
  }
  has_header_ = !above.empty() && above.back().size() + 1 >= width && (above.back().size() > 1 || width == 1);
  Cells titles = has_header_ ? above.back() : Cells();
  // In "Time (s)  CO2 (kPa)" the spaces part the units too.
  for (std::size_t i = 1; delimiter_ == ' ' && titles.size() > width && i < titles.size(); ++i) {
    if (!titles[i].starts_with('(') && !titles[i].starts_with('[')) continue;
    titles[i - 1] = {titles[i - 1].data(), titles[i].data() + titles[i].size()};
    titles.erase(titles.begin() + static_cast<long>(i--));
  }
  // AcqKnowledge lists "2 channels", then a line with the name of each and one with its unit.
  if (const std::size_t listed = 2 * (width - 1) + 2;
      above.size() >= listed && titles.size() >= width &&
      above[above.size() - listed][0] == fmt::format("{} channels", width - 1)) {
    units.resize(width);
    for (std::size_t i = 1; i < width; ++i) {
      titles[i] = above[above.size() - listed + 2 * i - 1][0];
      units[i] = above[above.size() - listed + 2 * i][0];
    }
  }
  if (titles.size() > most_columns) throw InputError(file_->name() + " has over 4096 columns");
  titles.resize(std::max(width, titles.size()));
  units.resize(titles.size());
  for (std::size_t i = 0; i < titles.size(); ++i) {
    columns_.push_back(channel_titled(titles[i].empty() ? std::to_string(i + 1) : cell_text(titles[i]),
                                      cell_text(units[i])));
  }
}

bool Table::is_empty(std::size_t row) const { return holds_nothing(file_->line(row)); }

void Table::find_rows(std::size_t first) {
  const Cells first_cells = cells_of(file_->line(first), delimiter_);
  const auto is_footer = [&](std::size_t row) {
    return is_empty(row) || (!is_word(first_cells[0]) && is_word(cells_of(file_->line(row), delimiter_)[0]));
  };
  std::size_t end = file_->size();
  while (end > first + 1 && is_footer(end - 1)) --end;
  // Between spaces, an empty cell would let the ones after it slide into its place.
  const auto valued = find_value_columns();
  const std::size_t needed =
      delimiter_ == ' ' ? valued.rend() - std::find(valued.rbegin(), valued.rend(), true) : 0;
  Cells cells;
  for (std::size_t row = first; row < end; ++row) {
    const std::string_view line = file_->line(row);
    if (is_comment(line) ||
        std::find(heading_lines_.begin(), heading_lines_.end(), trim(line)) != heading_lines_.end())
      continue;
    split_cells(line, delimiter_, cells);
    // AcqKnowledge counts each channel's samples under its title.
    if (row == first && cells.size() > 1 && cells[0].empty() && cells[1] == std::to_string(end - first - 1))
      continue;
    if (!is_empty(row)) check_row(row, cells, needed);
    rows_.push_back(row);
  }
  if (rows_.empty()) throw InputError(file_->name() + " holds no rows of numbers");
}

void Table::check_row(std::size_t row, const Cells& cells, std::size_t needed) const {
  if (cells.size() < needed && cells.size() > 1)
    file_->fail(
        row, "a cell is empty, and spaces do not show which; write NA in its place, or save the file as CSV");
  for (std::size_t i = columns_.size(); i < cells.size(); ++i) {
    if (cells[i].empty() || (is_word(cells[i]) && i + 1 == cells.size())) continue;
    file_->fail(
        row, fmt::format("it has {} cells where {} are expected; with decimal commas, separate cells by ';'",
                         cells.size(), columns_.size()));
  }
}

void Table::place_titles() {
  const auto is_untitled = [](const FileChannel& column) { return is_number(column.title); };
  const Cells last = examples(columns_.size() - 1);
  if (has_header_ && is_untitled(columns_.back()) &&
      std::none_of(columns_.begin(), columns_.end() - 1, is_untitled) && !last.empty() &&
      is_number(last[0])) {
    // R gives each row a name, and those no title.
    const std::string_view line = trim(file_->line(rows_[0]));
    if (!line.starts_with('"') && (delimiter_ == ',' || cells_of(line, delimiter_)[0] != "1")) {
      file_->fail(rows_[0],
                  "it has more cells than the header has titles; give each column a title, and with decimal "
                  "commas, separate cells by ';'");
    }
    columns_.pop_back();
    columns_.insert(columns_.begin(), channel_titled("row"));
  }
  const Cells first = cells_of(file_->line(rows_[0]), delimiter_);
  for (std::size_t i = 0; i < std::min(first.size(), columns_.size()); ++i) {
    if (without_percent(first[i]) != first[i]) columns_[i].unit = std::string(1, '%');
  }
}

std::string_view Table::bare(std::string_view cell) const {
  return cell == missing_word_ ? "" : without_percent(cell);
}

Cells Table::cells(std::size_t column) const {
  Cells result;
  result.reserve(rows_.size());
  Cells line;
  for (const std::size_t row : rows_) {
    split_cells(file_->line(row), delimiter_, line, column + 1);
    result.push_back(column < line.size() ? bare(line[column]) : "");
  }
  return result;
}

Cells Table::examples(std::size_t column) const {
  Cells found;
  Cells line;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    split_cells(file_->line(rows_[i]), delimiter_, line, column + 1);
    if (column >= line.size() || is_blank(bare(line[column]))) continue;
    found.push_back(bare(line[column]));
    i += rows_.size() / examples_wanted;
  }
  return found;
}

char Table::decimal_of(const Cells& cells) const {
  if (given_decimal_ != 0) return given_decimal_;
  std::optional<std::size_t> doubtful;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (const char shown = decimal_shown_by(cells[i])) return shown;
    if (!doubtful && cells[i].find_first_of(".,") != std::string_view::npos && is_number(cells[i]))
      doubtful = i;
  }
  if (!doubtful) return '.';
  // Every such cell is like "1,234". The other columns may settle it.
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    for (const auto cell : examples(column)) {
      if (const char shown = decimal_shown_by(cell)) return shown;
    }
  }
  const bool comma = cells[*doubtful].find(',') != std::string_view::npos;
  if (comma == (delimiter_ == ';')) return comma ? ',' : '.';
  file_->fail(rows_[*doubtful],
              fmt::format("'{}' may have decimals or thousands; add --decimal point or --decimal comma",
                          cells[*doubtful]));
}

std::vector<double> Table::numbers(std::size_t column) const {
  const Cells all = cells(column);
  const char decimal = decimal_of(all);
  std::vector<double> values(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) values[i] = number_at(*file_, rows_[i], all[i], decimal);
  return values;
}

}  // namespace capnolab::files
