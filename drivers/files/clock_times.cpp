#include "drivers/files/clock_times.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "core/text.hpp"
#include "core/time.hpp"

namespace capnolab::files {
namespace {

std::optional<int> whole_number(std::string_view digits) {
  if (digits.empty() || digits.size() > 4 ||
      digits.find_first_not_of("0123456789") != std::string_view::npos) {
    return std::nullopt;
  }
  return std::stoi(std::string(digits));
}

/// How far "Z", "+01:00" or "-0500" is ahead of UTC.
std::optional<Seconds> read_zone(std::string zone) {
  if (zone.empty() || zone == "z" || zone == "utc") return Seconds(0);
  std::erase(zone, ':');
  if (zone.size() == 3) zone += "00";
  const auto digits =
      zone.size() == 5 && (zone[0] == '+' || zone[0] == '-') ? whole_number(zone.substr(1)) : std::nullopt;
  if (!digits) return std::nullopt;
  return (1h * (*digits / 100) + 1min * (*digits % 100)) * (zone[0] == '+' ? 1 : -1);
}

}  // namespace

std::optional<ClockTime> read_clock_time(std::string_view cell) {
  const auto colon = cell.find(':');
  if (colon == std::string_view::npos || cell.size() > 64) return std::nullopt;
  ClockTime result;
  Seconds days_before{};  // as in "1 days 00:00:05"
  if (const auto gap = cell.find_last_of(" T", colon); gap != std::string_view::npos) {
    result.date = trim(cell.substr(0, gap));
    cell.remove_prefix(gap + 1);
    if (const auto words = split(result.date, ' ');
        words.size() == 2 && words[1].starts_with("day") && whole_number(words[0])) {
      days_before = 24h * *whole_number(words[0]);
      result.date = {};
    } else if (read_date(result.date).empty()) {
      return std::nullopt;
    }
  }
  const auto end = std::min(cell.find_first_not_of("0123456789:.,"), cell.size());
  const std::string rest = lower_case(trim(plain_spaces(cell.substr(end))));
  std::string digits(cell.substr(0, end));
  std::replace(digits.begin(), digits.end(), ',', '.');
  // Some loggers put the milliseconds after a third colon.
  if (std::count(digits.begin(), digits.end(), ':') == 3 && digits.rfind(':') + 4 == digits.size())
    digits[digits.rfind(':')] = '.';
  const auto parts = split(digits, ':');
  const auto first = whole_number(parts.front());
  const auto middle = parts.size() == 3 ? whole_number(parts[1]) : 0;
  const auto last = parse_number(parts.back());
  const bool half_day = rest == "am" || rest == "pm";
  const auto zone = read_zone(half_day ? "" : rest);
  if (parts.size() < 2 || parts.size() > 3 || !first || !middle || !last || !zone || *middle > 59 ||
      *last >= 61) {
    return std::nullopt;
  }
  const int hours = half_day ? *first % 12 + (rest == "pm" ? 12 : 0) : *first;
  if (parts.size() == 3) {
    result.time = days_before + 1h * hours + 1min * *middle + Seconds(*last) - *zone;
  } else if (half_day || !result.date.empty()) {
    result.time = 1h * hours + Seconds(60 * *last) - *zone;
  } else {
    result.time = 1min * *first + Seconds(*last);
    result.two_parts = true;
  }
  return result;
}

std::vector<std::chrono::sys_days> read_date(std::string_view date) {
  const auto mark = date.find_first_of("-/. ");
  const auto parts = split(date, mark == std::string_view::npos ? '-' : date[mark]);
  std::vector<int> numbers;
  std::optional<std::size_t> named;  // which part is a month by name
  for (const auto part : parts) {
    constexpr std::string_view months = "jan feb mar apr may jun jul aug sep oct nov dec";
    const auto month = part.size() >= 3 && part.find(' ') == std::string_view::npos
                           ? months.find(lower_case(part.substr(0, 3)))
                           : std::string_view::npos;
    if (const auto number =
            whole_number(part.substr(0, part.ends_with(',') ? part.size() - 1 : part.size()))) {
      numbers.push_back(*number);
    } else if (month != std::string_view::npos) {
      named = numbers.size();
      numbers.push_back(static_cast<int>(month / 4 + 1));
    }
  }
  std::vector<std::chrono::sys_days> days;
  if (parts.size() != 3 || numbers.size() != 3 || (date[mark] == ' ' && !named)) return days;
  const auto consider = [&](int year, int month, int day) {
    if (year < 100) year += year < 70 ? 2000 : 1900;
    const auto candidate = std::chrono::year(year) / month / day;
    if (month > 12 || day > 31 || year < 1900 || year > 2200 || !candidate.ok()) return;
    if (days.empty() || days.front() != candidate) days.emplace_back(candidate);
  };
  if (parts[0].size() == 4) {
    consider(numbers[0], numbers[1], numbers[2]);
  } else {
    if (named != 0) consider(numbers[2], numbers[1], numbers[0]);
    if (date[mark] != '.' && named != 1) consider(numbers[2], numbers[0], numbers[1]);
  }
  return days;
}

std::optional<std::chrono::system_clock::time_point> read_moment(std::string_view date,
                                                                 std::string_view time) {
  const auto days = read_date(date);
  const auto clock = read_clock_time(time);
  if (days.size() != 1 || !clock || clock->two_parts) return std::nullopt;
  return days.front() + from_seconds(clock->time.count());
}

}  // namespace capnolab::files
