#include "drivers/csv_follow/csv_follow.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "drivers/line_buffer.hpp"
#include "drivers/links/followed_file.hpp"
#include "drivers/settings.hpp"

namespace capnolab {
namespace {

struct Column {
  std::string heading;
  ValidRange range;
};

struct Table {
  std::vector<Column> columns;  ///< in the order of the streams
  std::vector<std::string> missing_words{"", "-", "--", "---", "na", "n/a", "#n/a", "nan"};
};

/// What a header line says about the rows under it.
struct Layout {
  char separator = ',';
  std::size_t cells = 0;
  std::vector<std::size_t> positions;  ///< of Table::columns
};

/// Cells are trimmed and in lower case. There are none if a quote is left open.
std::vector<std::string> cells_of(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (quoted && line.substr(i).starts_with("\"\"")) {
      cells.back() += line[i++];
    } else if (line[i] == '"' && (quoted || trim(cells.back()).empty())) {
      quoted = !quoted;
    } else if (line[i] == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += line[i];
    }
  }
  if (quoted) return {};
  for (auto& cell : cells) cell = lower_case(trim(plain_spaces(cell)));
  return cells;
}

std::optional<Layout> read_header(std::string_view line, const Table& table) {
  for (const char separator : {',', ';', '\t', '|'}) {
    const auto cells = cells_of(line, separator);
    Layout layout{separator, cells.size(), {}};
    for (const auto& column : table.columns) {
      const std::string heading = lower_case(column.heading);
      if (std::count(cells.begin(), cells.end(), heading) != 1) break;
      layout.positions.push_back(std::find(cells.begin(), cells.end(), heading) - cells.begin());
    }
    if (layout.positions.size() == table.columns.size()) return layout;
  }
  return std::nullopt;
}

std::optional<double> read_cell(std::string cell, const Table& table) {
  if (std::count(table.missing_words.begin(), table.missing_words.end(), cell) > 0) return missing;
  if (const auto comma = cell.find(','); comma != std::string::npos) {
    // "38,5" has a decimal comma, but "1,234" may be over a thousand.
    if (cell.size() - comma == 4 && !cell.starts_with("0,")) return std::nullopt;
    cell[comma] = '.';
  }
  return parse_number(cell);
}

class CsvFollower : public Driver {
 public:
  explicit CsvFollower(Table table) : table_(std::move(table)) {}

  void start(RunTime /*now*/, DriverOutput& /*out*/) override {}

  void receive(RunTime /*now*/, std::string_view bytes, DriverOutput& out) override {
    for (const auto& line : lines_.add(bytes, out)) {
      if (line == header_changes) {
        layout_.reset();
      } else if (auto layout = read_header(line, table_)) {
        layout_ = std::move(layout);
        out.condition("");
      } else if (!layout_) {
        out.condition(header_wanted());
        out.garbage(line);
      } else if (!read_row(line, *layout_, out)) {
        out.garbage(line);
      }
    }
  }

 private:
  bool read_row(std::string_view line, const Layout& layout, DriverOutput& out) const {
    const auto cells = cells_of(line, layout.separator);
    if (cells.size() != layout.cells) return false;
    std::vector<double> values;
    for (const std::size_t position : layout.positions) {
      const auto value = read_cell(cells[position], table_);
      if (!value) return false;
      values.push_back(*value);
    }
    for (std::size_t stream = 0; stream < values.size(); ++stream) {
      out.reading(stream, table_.columns[stream].range.or_missing(values[stream]));
    }
    return true;
  }

  std::string header_wanted() const {
    std::vector<std::string> headings;
    headings.reserve(table_.columns.size());
    for (const auto& column : table_.columns) headings.push_back(column.heading);
    return "the file has no header that names each of these columns once: " + join(headings, ", ");
  }

  Table table_;
  LineBuffer lines_;
  std::optional<Layout> layout_;
};

}  // namespace

Instrument read_csv_follow(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "file", "columns", "rate", "missing"});
  const auto* rate_node = entry.find("rate");
  const Hertz rate = rate_node != nullptr ? rate_node->quantity(Hertz{0}, Hertz{20}) : Hertz{1};

  Instrument instrument{.attested = "assumed"};
  Table table;
  for (const auto& word : one_or_more(entry, "missing")) {
    table.missing_words.push_back(lower_case(trim(word.text())));
  }
  for (const auto& column : entry.at("columns").items()) {
    column.allow_keys({"column", "stream", "unit", "range"});
    const Unit unit = column.at("unit").unit();
    const std::string heading(trim(plain_spaces(column.at("column").text())));
    if (heading.empty()) column.at("column").fail("the value is missing");
    table.columns.push_back({heading, read_range(column, unit)});
    instrument.streams.push_back({read_stream_name(column.at("stream"), instrument.streams),
                                  std::string(unit.name), StreamKind::readings, rate});
  }
  if (table.columns.empty()) entry.at("columns").fail("list at least one column");

  instrument.address =
      followed_file_address(context.folder / entry.at("file").text(),
                            [table](std::string_view line) { return read_header(line, table).has_value(); });
  instrument.make_driver = [table] { return std::make_unique<CsvFollower>(table); };
  return instrument;
}

}  // namespace capnolab
