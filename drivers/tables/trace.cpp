#include "drivers/tables/trace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/tables/table.hpp"

namespace capnolab {
namespace {

constexpr double most_samples = 2e8;

bool is_time(const Column& column) {
  const auto& name = column.name;
  return name == "t" || name == "seconds" || name.starts_with("time") || name.starts_with("elapsed");
}

std::size_t choose_column(const Table& table, const Path& file, const TraceQuery& query) {
  const auto& columns = table.columns();
  std::vector<std::string> titles;
  std::vector<std::size_t> signals;
  std::vector<std::size_t> exact;
  std::vector<std::size_t> alike;
  const auto wanted = query.column.empty() ? query.likely_names : std::vector{lower_case(trim(query.column))};
  for (std::size_t i = 0; i < columns.size(); ++i) {
    titles.push_back(columns[i].title.empty() ? std::to_string(i + 1) : columns[i].title);
    if (!is_time(columns[i])) signals.push_back(i);
    for (const auto& name : wanted) {
      if (name == columns[i].name || name == lower_case(titles[i])) exact.push_back(i);
      if (query.column.empty() && columns[i].name.find(name) != std::string::npos) alike.push_back(i);
    }
  }
  if (exact.size() == 1) return exact.front();
  if (exact.empty() && alike.size() == 1) return alike.front();
  if (query.column.empty() && signals.size() == 1) return signals.front();
  if (query.column.empty() || exact.size() > 1) {
    throw InputError(
        fmt::format("{}: say which column with --column: {}", file.string(), join(titles, ", ")));
  }
  throw InputError(
      fmt::format("{} has no column '{}'; {}", file.string(), query.column, suggest(query.column, titles)));
}

/// Puts the samples on the grid that the time column shows, and returns its rate.
Hertz lay_on_grid(const Table& table, std::size_t time_column, std::vector<double>& samples) {
  std::vector<int> lines;
  const auto stamps = table.numbers(time_column, &lines);
  const Unit unit = table.columns()[time_column].unit.value_or(Unit{"s", Dimension::time, 1});
  std::vector<std::size_t> rows;
  std::vector<double> steps;
  for (std::size_t row = 0; row < stamps.size(); ++row) {
    if (std::isnan(stamps[row]) && std::isnan(samples[row])) continue;
    if (std::isnan(stamps[row])) table.fail(lines[row], "the time is missing");
    if (!rows.empty()) steps.push_back((stamps[row] - stamps[rows.back()]) * unit.in_base);
    if (!rows.empty() && steps.back() <= 0) table.fail(lines[row], "the time does not increase");
    rows.push_back(row);
  }
  if (steps.empty()) table.fail(lines.front(), "one row is too few to give a rate");

  auto sorted = steps;
  std::nth_element(sorted.begin(), sorted.begin() + static_cast<long>(sorted.size() / 2), sorted.end());
  const double longest_regular = 1.6 * sorted[sorted.size() / 2];
  // The mean, not the median: times are often rounded more coarsely than the period.
  double span = 0;
  double count = 0;
  for (const double step : steps) {
    if (step > longest_regular) continue;
    span += step;
    ++count;
  }
  const double period = span / count;
  std::vector<double> grid{samples[rows.front()]};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const double skipped = steps[i] > longest_regular ? std::round(steps[i] / period) - 1 : 0;
    if (skipped + static_cast<double>(grid.size()) > most_samples)
      table.fail(lines[rows[i + 1]], "the time jumps too far");
    grid.insert(grid.end(), static_cast<std::size_t>(skipped), missing);
    grid.push_back(samples[rows[i + 1]]);
  }
  samples = std::move(grid);
  return {std::round(1e6 / period) / 1e6};
}

Hertz read_rate(const std::string& text) {
  const auto bare = parse_number(trim(text));
  const Hertz rate = bare ? Hertz{*bare} : parse_quantity<Hertz>(text);
  if (rate.value < 1e-3 || rate.value > 1e6) throw InputError("--rate must be from 0.001 Hz to 1000 kHz");
  return rate;
}

}  // namespace

Trace read_trace(const Path& file, const TraceQuery& query) {
  const Table table(file);
  const auto& columns = table.columns();
  const std::size_t chosen = choose_column(table, file, query);
  Trace trace{.column = columns[chosen].title, .samples = table.numbers(chosen)};

  const auto stated = columns[chosen].unit;
  const auto unit = query.unit ? find_unit(*query.unit) : stated;
  if (query.unit && !unit)
    throw InputError(
        fmt::format("--unit: '{}' is not a known unit, such as mmHg, kPa, % or L/min", *query.unit));
  if (!unit) throw InputError(fmt::format("{}: the header gives no unit; add --unit", file.string()));
  if (stated && stated->name != unit->name) {
    throw InputError(
        fmt::format("{}: the header says {}, but --unit says {}", file.string(), stated->name, unit->name));
  }
  trace.unit = *unit;

  const auto time = std::find_if(columns.begin(), columns.end(), is_time);
  if (time == columns.end() && query.rate.empty()) {
    throw InputError(fmt::format("{} has no time column; add --rate", file.string()));
  }
  if (time != columns.end()) trace.rate = lay_on_grid(table, time - columns.begin(), trace.samples);
  if (query.rate.empty()) return trace;
  const Hertz given = read_rate(query.rate);
  if (time != columns.end() && time->unit && std::abs(given / trace.rate - 1) > 0.01) {
    throw InputError(fmt::format("{}: the time column gives {}, but --rate says {}", file.string(),
                                 with_unit(trace.rate.value, "Hz"), with_unit(given.value, "Hz")));
  }
  trace.rate = given;
  return trace;
}

}  // namespace capnolab
