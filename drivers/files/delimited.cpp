// CSV, TSV and other tables of text, and lists of RR intervals.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/files/beat_columns.hpp"
#include "drivers/files/formats.hpp"
#include "drivers/files/numbers.hpp"
#include "drivers/files/time_column.hpp"
#include "drivers/files/timing.hpp"

namespace capnolab::files {
namespace {

struct Layout {
  Table table;
  TimeColumn time;
  std::vector<bool> skipped;  // for each of the table's rows
  std::optional<Hertz> rate;  // where there are no times
};

/// With no times to tell, an empty line may be a missing sample or only layout. Spreadsheets write both
/// alike.
std::vector<bool> skipped_rows(const Table& table, bool timed, const ReadOptions& options) {
  constexpr std::size_t shortest_gap = 3;
  const auto& rows = table.rows();
  std::vector<bool> skipped(rows.size());
  std::set<bool> told;
  for (std::size_t from = 0, to = 0; from < rows.size(); from = ++to) {
    while (to < rows.size() && table.is_empty(rows[to])) ++to;
    if (to == from) continue;
    const bool has_cells = table.columns().size() == 1 || !trim(table.file().line(rows[from])).empty();
    const bool gap = !timed && (options.empty_lines.empty() ? has_cells && to - from >= shortest_gap
                                                            : options.empty_lines == "gap");
    std::fill(skipped.begin() + static_cast<long>(from), skipped.begin() + static_cast<long>(to), !gap);
    if (timed || !has_cells || !options.empty_lines.empty() || !told.insert(gap).second) continue;
    options.caution(table.file().about(
        rows[from],
        gap ? "these empty lines are taken for missing samples; if they are not, add --empty-lines skip"
            : "an empty line is passed over; if it is a missing sample, add --empty-lines gap"));
  }
  return skipped;
}

std::vector<double> kept_numbers(const Layout& layout, std::size_t column) {
  std::vector<double> values = layout.table.numbers(column);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!layout.skipped[i]) values[kept++] = values[i];
  }
  values.resize(kept);
  return values;
}

FileSignal read_column(const Layout& layout, std::size_t column, const ReadOptions& options) {
  const Table& table = layout.table;
  if (layout.time.seconds.empty()) {
    if (!layout.rate)
      throw InputError(
          table.file().name() +
          " has no time column that is recognised; name it with --time-column, or else add --rate");
    return signal_at(*layout.rate, kept_numbers(layout, column));
  }
  const auto values = table.numbers(column);
  const auto& seconds = layout.time.seconds_for(column);
  TimedValues samples;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(seconds[i])) {
      samples.add(seconds[i], values[i], table.rows()[i]);
    } else if (!std::isnan(values[i])) {
      table.file().fail(table.rows()[i], "the time is missing");
    }
  }
  return signal_from(std::move(samples), table.file(), options);
}

/// A column of words marks each row at which it changes.
void add_marks(const Layout& layout, std::size_t column, std::vector<FileMark>& marks) {
  const auto cells = layout.table.cells(column);
  std::string_view last;
  double count = 0;
  std::size_t changes_at_one_time = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (layout.skipped[i]) continue;
    const double time = !layout.time.seconds.empty() ? layout.time.seconds[i]
                                                     : count++ / layout.rate.value_or(Hertz{missing}).value;
    if (i > 0 && !layout.time.seconds.empty() && time == layout.time.seconds[i - 1] && last != cells[i] &&
        4 * ++changes_at_one_time > cells.size() + 8) {
      layout.table.file().fail(
          layout.table.rows()[i],
          "the table has a row for each signal at each time; give each signal a column of its own");
    }
    if (std::exchange(last, cells[i]) != cells[i] && !is_blank(cells[i]) && !std::isnan(time)) {
      marks.push_back({Seconds(time), cell_text(cells[i])});
    }
  }
}

/// In ms, if the table has no times, and a column of the intervals between heartbeats.
std::optional<std::vector<double>> beat_intervals(const Layout& layout, const ReadOptions& options) {
  const Table& table = layout.table;
  if (layout.rate || !layout.time.seconds.empty()) return std::nullopt;
  const auto& columns = table.columns();
  const auto column = std::find_if(columns.begin(), columns.end(), [&](const FileChannel& each) {
    return table.has_header() ? names_beat_intervals(each) : columns.size() == 1;
  });
  if (column == columns.end()) return std::nullopt;
  auto values = kept_numbers(layout, column - columns.begin());
  const auto stated = find_unit(unit_of(*column, table.file().name(), options));
  const bool has_unit = stated && !stated->name.empty();
  if (has_unit && stated->dimension != Dimension::time) return std::nullopt;
  for (const double to_ms : {1.0, 1000.0}) {
    const auto possible = std::count_if(values.begin(), values.end(), [&](double value) {
      return std::isnan(value) || (value * to_ms >= 250 && value * to_ms <= 2000);
    });
    if (has_unit ? stated->in_base * 1000 != to_ms : 20 * possible < 19 * std::ssize(values)) continue;
    if (!has_unit && !table.has_header()) {
      options.caution(table.file().name() +
                      " is taken for a list of RR intervals; if it is a waveform, add --rate");
    }
    if (columns.size() > 1)
      options.caution(
          fmt::format("{} has no times, so only its column '{}' is read, as a list of beat intervals",
                      table.file().name(), column->title));
    for (double& value : values) value *= to_ms;
    return values;
  }
  return std::nullopt;
}

}  // namespace

DataFile read_delimited(const std::shared_ptr<const TextFile>& file, const ReadOptions& options) {
  const auto layout = std::make_shared<Layout>(Layout{Table(file, options)});
  const Table& table = layout->table;
  layout->time = read_time_column(table, options);
  layout->skipped = skipped_rows(table, !layout->time.seconds.empty(), options);
  layout->rate =
      table.stated_rate() ? agreed_rate(*table.stated_rate(), file->name(), options) : options.given_rate();
  if (const auto intervals = beat_intervals(*layout, options)) return {"RR list", beat_channels(*intervals)};

  DataFile result{.format = "delimited text", .started = layout->time.started};
  for (std::size_t i = 0; i < table.columns().size(); ++i) {
    const auto& times = layout->time.columns;
    const auto examples = table.examples(i);
    FileChannel channel = table.columns()[i];
    if (std::find(times.begin(), times.end(), i) != times.end() ||
        (examples.empty() && is_number(channel.title)))
      continue;
    if (5 * std::count_if(examples.begin(), examples.end(), is_number) < std::ssize(examples)) {
      add_marks(*layout, i, result.marks);
      continue;
    }
    channel.read = [layout, i, options] { return read_column(*layout, i, options); };
    result.channels.push_back(std::move(channel));
  }
  return result;
}

}  // namespace capnolab::files
