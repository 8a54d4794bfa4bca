#include <fmt/core.h>

#include <algorithm>

#include "core/store/periods.hpp"
#include "core/text.hpp"
#include "drivers/export/contents.hpp"
#include "drivers/export/export.hpp"
#include "drivers/export/grid_reader.hpp"
#include "drivers/export/output_file.hpp"

namespace capnolab {
namespace {

/// Names with their units, such as ",tcpco2_mmhg", which `analyze` reads back without options.
std::string column_names(const StreamInfo& info) {
  std::string unit = info.unit == "%" ? "pct" : info.unit == "1/min" ? "per_min" : lower_case(info.unit);
  std::replace(unit.begin(), unit.end(), '/', '_');
  const std::string suffix = unit.empty() ? "" : find_unit(info.unit) ? "_" + unit : " (" + info.unit + ")";
  std::string names;
  for (int channel = 0; channel < info.channels; ++channel)
    names += "," + csv_text(channel_name(info, channel) + suffix);
  return names;
}

void write_stream(Recording& recording, const RecordedStream& stream, const Path& folder,
                  const Progress& progress) {
  const StreamInfo& info = stream.info;
  const double end_s = to_seconds(recording.end()) + 1e-9;
  OutputFile file(folder / (info.name + ".csv"));
  file.write("time_s" + column_names(info) + "\n");
  recording.read(stream, [&](const SampleBlock& block) {
    std::string rows;
    for (std::size_t i = 0; i < block.values.size(); ++i) {
      if (i % info.channels == 0) rows += fmt::format("{:.6f}", to_seconds(block.time_of(i / info.channels)));
      rows += ',' + csv_number(block.values[i]);
      if ((i + 1) % info.channels == 0) rows += '\n';
    }
    file.write(rows);
    progress(to_seconds(block.time) / end_s);
  });
  file.close();
}

void write_aligned(Recording& recording, const std::vector<RecordedStream>& streams, Hertz rate,
                   const Path& path, const Progress& progress) {
  std::vector<GridReader> readers;
  std::string row = "time_s";
  for (const auto& stream : streams) {
    readers.emplace_back(recording, stream, rate);
    row += column_names(stream.info);
  }
  OutputFile file(path);
  file.write(row + ",step,task\n");
  const auto periods = periods_of(recording.events(), recording.end());
  std::size_t begun = 0;
  const Period* step = nullptr;
  const auto points = GridReader::points_until(recording.end(), rate);
  for (std::int64_t point = 0; point < points; ++point) {
    const RunTime time(from_seconds(static_cast<double>(point) / rate.value));
    row = fmt::format("{:.6f}", to_seconds(time));
    for (auto& reader : readers) {
      for (const double value : reader.next()) row += ',' + csv_number(value);
    }
    for (; begun < periods.size() && periods[begun].start <= time; ++begun) {
      if (periods[begun].task.empty()) step = &periods[begun];
    }
    const bool in_step = step != nullptr && step->holds(time);
    row += in_step ? fmt::format(",{},{}\n", csv_text(step->step),
                                 periods[begun - 1].holds(time) ? csv_text(periods[begun - 1].task) : "")
                   : ",,\n";
    file.write(row);
    progress(static_cast<double>(point) / static_cast<double>(points));
  }
  file.close();
}

}  // namespace

void export_csv(Recording& recording, const ExportOrder& order) {
  const auto streams = numeric_streams(recording);
  make_new_folder(order.out, [&](const Path& folder) {
    for (std::size_t i = 0; i < streams.size(); ++i) {
      write_stream(recording, streams[i], folder, part_of(part_of(order.progress, 0, 2), i, streams.size()));
    }
    // Stream names cannot hold a dot, so these cannot collide with one.
    write_aligned(recording, streams, order.aligned_rate, folder / "run.aligned.csv",
                  part_of(order.progress, 1, 2));
    write_run_tables(recording, folder);
  });
}

}  // namespace capnolab
