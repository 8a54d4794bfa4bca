#include "drivers/files/time_column.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.hpp"
#include "core/time.hpp"
#include "drivers/files/clock_times.hpp"
#include "drivers/files/numbers.hpp"

namespace capnolab::files {
namespace {

bool is_named_as_time(const FileChannel& column) {
  static const std::set<std::string_view> names{
      "t",        "s",         "ms",      "min",      "millis",   "millisec",   "micros", "sec",
      "secs",     "seconds",   "x_value", "zeit",     "temps",    "tiempo",     "tempo",  "tijd",
      "datetime", "date_time", "clock",   "run_time", "rel_time", "sample_time"};
  const std::string& name = column.name;
  return names.contains(name) || name.starts_with("time") || name.starts_with("elapsed");
}

bool all_of(const Table& table, std::size_t column, bool (*test)(std::string_view)) {
  const auto examples = table.examples(column);
  return !examples.empty() &&
         2 * std::count_if(examples.begin(), examples.end(), test) > std::ssize(examples);
}

bool is_clock(std::string_view cell) { return read_clock_time(cell).has_value(); }
bool is_date(std::string_view cell) { return !read_date(cell).empty(); }

bool rises(const Table& table, std::size_t column) {
  if (!all_of(table, column, is_number)) return false;
  auto values = table.numbers(column);
  std::erase_if(values, [](double value) { return std::isnan(value); });
  return values.size() > 2 &&
         std::adjacent_find(values.begin(), values.end(), std::greater_equal()) == values.end();
}

/// Where the day and the month could be either way round, the nearer day is meant.
std::optional<int> days_between(std::string_view earlier, std::string_view later) {
  std::optional<int> least;
  for (const auto from : read_date(earlier)) {
    for (const auto to : read_date(later)) {
      const auto days = static_cast<int>((to - from).count());
      if (days >= 0 && days < least.value_or(days + 1)) least = days;
    }
  }
  return least;
}

void read_clocks(const Table& table, std::size_t column, std::optional<std::size_t> date_column,
                 const ReadOptions& options, TimeColumn& result) {
  const auto cells = table.cells(column);
  const auto dates = date_column ? table.cells(*date_column) : std::vector<std::string_view>(cells.size());
  const std::string title = lower_case(table.columns()[column].title + table.columns()[column].unit);
  const bool in_minutes = options.time_unit == "min" ||
                          (title.find("h:mm") != std::string::npos && title.find("ss") == std::string::npos);
  const bool in_seconds = options.time_unit == "s" || title.find(":ss") != std::string::npos ||
                          title.find("min:s") != std::string::npos ||
                          std::any_of(cells.begin(), cells.end(), [](auto cell) {
                            return cell.find_first_of(".,") != std::string_view::npos;
                          });
  std::optional<ClockTime> last;
  Seconds carried{};
  for (std::size_t i = 0; i < cells.size(); ++i) {
    result.seconds.push_back(missing);
    if (is_blank(cells[i])) continue;
    auto clock = read_clock_time(cells[i]);
    const auto refuse = [&](std::string_view why) {
      table.file().fail(table.rows()[i], fmt::format("'{}' {}", cells[i].substr(0, 40), why));
    };
    if (!clock) refuse("is not a time");
    if (clock->two_parts && !in_minutes && !in_seconds)
      refuse("may be minutes and seconds, or hours and minutes; add --time-unit s or --time-unit min");
    if (clock->two_parts && in_minutes) clock->time *= 60;
    if (clock->date.empty()) clock->date = dates[i];
    if (!last) {
      if (const auto days = read_date(clock->date); days.size() == 1)
        result.started = days[0] + from_seconds(clock->time.count());
      carried = -clock->time;
    } else if (clock->date != last->date && !clock->date.empty() && !last->date.empty()) {
      const auto days = days_between(last->date, clock->date);
      if (!days) refuse("is on an earlier day than the row before it");
      carried += 24h * *days;
    } else if (const Seconds round = clock->two_parts && !in_minutes ? 1h : 24h;
               clock->date.empty() && last->time - clock->time > round * 0.75) {
      carried += round;
    }
    result.seconds.back() = std::round((clock->time + carried).count() * 1e9) / 1e9;
    last = clock;
  }
}

/// From "Time (ms)", "timeMs" or "millis".
std::optional<Unit> time_unit_of(const FileChannel& heading) {
  std::string name = heading.name;
  for (const std::string_view word : {"elapsed", "time", "stamp", "_"}) {
    for (auto at = name.find(word); at != std::string::npos; at = name.find(word))
      name.erase(at, word.size());
  }
  const auto unit = find_unit(heading.unit.empty() ? name : heading.unit);
  return unit && unit->dimension == Dimension::time ? unit : std::nullopt;
}

/// In seconds, from whatever zero the file has.
std::vector<double> read_counts(const Table& table, std::size_t column, const ReadOptions& options) {
  std::vector<double> times = table.numbers(column);
  std::vector<double> steps;
  double last = missing;
  for (const double time : times) {
    if (time > last) steps.push_back(time - last);
    if (!std::isnan(time)) last = time;
  }
  std::sort(steps.begin(), steps.end());
  const double usual = steps.empty() ? 1 : steps[steps.size() / 2];
  const bool like_milliseconds = usual > 1 && usual == std::round(usual);
  const bool like_spreadsheet_days = usual < 1e-4 || (usual < 1e-3 && last > 30000 && last < 80000);

  const FileChannel& heading = table.columns()[column];
  const auto unit = options.time_unit.empty() ? time_unit_of(heading) : find_unit(options.time_unit);
  double scale = unit ? unit->in_base : 1;
  if (const auto rate = options.given_rate(); !unit && rate) {
    // The rate shows the unit, or else that the column counts samples.
    scale = 1 / (usual * rate->value);
    for (const double known : {1e-9, 1e-6, 1e-3, 1.0, 60.0, 86400.0}) {
      if (std::abs(known / scale - 1) < 0.4) scale = known;
    }
  } else if (!unit && (!heading.unit.empty() || like_milliseconds || like_spreadsheet_days)) {
    table.file().fail(
        table.rows()[0],
        fmt::format("'{}' goes up in steps of {:g}, in no unit that is known; add --time-unit {}, or another",
                    heading.title, usual,
                    like_spreadsheet_days ? "days"
                    : usual >= 1e6        ? "ns"
                                          : "ms"));
  }
  for (double& time : times) time *= scale;
  return times;
}

void read_counted_columns(const Table& table, const std::vector<std::size_t>& columns,
                          const ReadOptions& options, TimeColumn& result) {
  double origin = missing;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    // One that stands next to another only tells the same time in another way.
    if (i > 0 && (columns[i] == columns[i - 1] + 1 || columns[i] + 1 == table.columns().size())) continue;
    auto& times = i == 0 ? result.seconds : result.later[columns[i]];
    times = read_counts(table, columns[i], options);
    for (const double time : times) origin = std::fmin(origin, time);
  }
  const auto rebase = [&](std::vector<double>& times) {
    for (double& time : times) time = std::round((time - origin) * 1e9) / 1e9;
  };
  rebase(result.seconds);
  for (auto& [column, times] : result.later) rebase(times);
  // Unix time, or a spreadsheet's days from 1900.
  const double unix_s = options.time_unit == "days" ? origin - 25569.0 * 86400 : origin;
  if (unix_s > 9e8 && unix_s < 4e9)
    result.started = std::chrono::system_clock::time_point(from_seconds(unix_s));
}

}  // namespace

TimeColumn read_time_column(const Table& table, const ReadOptions& options) {
  TimeColumn result;
  std::vector<std::size_t> counted;
  std::optional<std::size_t> clocked;
  std::optional<std::size_t> dated;
  const auto& columns = table.columns();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const bool clock = all_of(table, i, is_clock);
    const bool date = all_of(table, i, is_date);
    const auto unit = find_unit(columns[i].unit);
    // "T (degC)" is a temperature, and a column named for a unit alone is the time only if it comes first or
    // rises.
    const bool count =
        is_named_as_time(columns[i]) && all_of(table, i, is_number) &&
        (!unit || unit->name.empty() || unit->dimension == Dimension::time) &&
        (i == 0 || columns[i].name == "time" || columns[i].name == "timestamp" || rises(table, i)) &&
        columns.size() > 1;
    if (clock || date || count) result.columns.push_back(i);
    if (clock && !clocked) clocked = i;
    if (date && !dated) dated = i;
    if (count) counted.push_back(i);
  }
  if (options.time_column == "none") return result;
  if (!options.time_column.empty()) {
    const DataFile listed{"", columns};
    const std::size_t named =
        &choose_channel(listed, table.file().name(), options.time_column, {}) - listed.channels.data();
    clocked = all_of(table, named, is_clock) ? std::optional(named) : std::nullopt;
    counted.assign(clocked ? 0 : 1, named);
    result.columns.push_back(named);
  } else if (counted.empty() && !clocked && !table.has_header() && columns.size() > 1 && rises(table, 0)) {
    options.caution(table.file().about(
        table.rows()[0], "there is no header, so the first column is taken for the time; see --time-column"));
    result.columns.push_back(counted.emplace_back(0));
  }
  if (!counted.empty()) {
    read_counted_columns(table, counted, options, result);
  } else if (clocked) {
    read_clocks(table, *clocked, dated, options, result);
  }
  return result;
}

}  // namespace capnolab::files
