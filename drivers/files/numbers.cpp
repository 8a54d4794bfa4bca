#include "drivers/files/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "core/text.hpp"
#include "core/units.hpp"

namespace capnolab::files {
namespace {

bool is_digit(char letter) { return std::isdigit(static_cast<unsigned char>(letter)) != 0; }

/// Takes the marks out of "1,234,567". False if they do not stand before every third digit.
bool remove_grouping(std::string& whole) {
  const std::size_t sign = whole.starts_with('-') || whole.starts_with('+') ? 1 : 0;
  const auto first = whole.find_first_of(".,' ", sign);
  if (first == std::string::npos) return true;
  if (first == sign || first > sign + 3 || whole[sign] == '0' || (whole.size() - first) % 4 != 0)
    return false;
  const char mark = whole[first];
  for (std::size_t i = first; i < whole.size(); ++i) {
    if ((i - first) % 4 == 0 ? whole[i] != mark : !is_digit(whole[i])) return false;
  }
  std::erase(whole, mark);
  return true;
}

}  // namespace

bool is_blank(std::string_view cell) {
  if (cell.empty()) return true;
  if (is_digit(cell.back())) return false;
  constexpr auto words = std::to_array<std::string_view>(
      {"na", "n/a", "#n/a", "nan", "-nan", "null", "none", "-", "--", "---", ".", "\u00A0", "–", "—"});
  return std::find(words.begin(), words.end(), lower_case(cell)) != words.end();
}

std::optional<double> read_number(std::string_view cell, char decimal) {
  if (decimal == '.') {
    if (const auto plain = parse_number(cell)) return plain;
  }
  if (cell.size() > 64) return std::nullopt;
  std::string text(trim(plain_spaces(cell)));
  if (text.starts_with("−")) text.replace(0, 3, "-");
  const auto point = text.find(decimal);
  std::string whole = text.substr(0, point);
  if (!remove_grouping(whole)) return std::nullopt;
  return parse_number(point == std::string::npos ? whole : whole + '.' + text.substr(point + 1));
}

bool is_number(std::string_view cell) { return read_number(cell, '.') || read_number(cell, ','); }

char decimal_shown_by(std::string_view cell) {
  if (cell.find_first_of(".,") == std::string_view::npos) return 0;
  const bool point = read_number(cell, '.').has_value();
  return point == read_number(cell, ',').has_value() ? '\0' : point ? '.' : ',';
}

double number_at(const TextFile& file, std::size_t row, std::string_view cell, char decimal) {
  if (is_blank(cell)) return missing;
  if (const auto number = read_number(cell, decimal)) return *number;
  file.fail(row, fmt::format("'{}' is not a number{}", cell.substr(0, 40),
                             !is_number(cell) ? "; if it stands for no value, name it with --missing"
                             : decimal == '.' ? " where the decimal mark is a point; see --decimal"
                                              : " where the decimal mark is a comma; see --decimal"));
}

double ungrouped_number_at(const TextFile& file, std::size_t row, std::string_view cell) {
  return number_at(file, row, cell, cell.find(',') == std::string_view::npos ? '.' : ',');
}

}  // namespace capnolab::files
