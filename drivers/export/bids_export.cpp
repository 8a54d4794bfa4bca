#include <fmt/core.h>

#include <cmath>
#include <set>

#include "core/installation.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "drivers/export/contents.hpp"
#include "drivers/export/export.hpp"
#include "drivers/export/grid_reader.hpp"
#include "drivers/export/output_file.hpp"

namespace capnolab {
namespace {

using Notes = std::map<std::string, std::string>;

struct DatasetDescription {
  std::string name;
  std::vector<Notes> generated_by{{{"Name", "capnolab"}, {"Version", std::string(program_version())}}};

  static void fields(auto& self, auto&& field) {
    field("Name", self.name);
    field("BIDSVersion", std::string("1.9.0"));
    field("DatasetType", std::string("raw"));
    field("GeneratedBy", self.generated_by);
  }
};

struct PhysioSidecar {
  Hertz rate;
  std::vector<std::string> columns;
  std::string unit;

  static void fields(auto& self, auto&& field) {
    field("SamplingFrequency", self.rate);
    field("StartTime", 0.0);
    field("Columns", self.columns);
    for (const auto& column : self.columns)
      field(column, Notes{{"Units", self.unit.empty() ? "arbitrary" : self.unit}});
  }
};

std::string as_label(std::string text) {
  std::erase_if(text, [](unsigned char letter) { return std::isalnum(letter) == 0; });
  return text.empty() ? "unnamed" : text.substr(0, 40);
}

std::string tsv_text(const std::string& text) {
  return trim(printable(text)).empty() ? "n/a" : csv_text(printable(text));
}

void write_physio(Recording& recording, const RecordedStream& stream, const std::string& stem,
                  const Progress& progress) {
  PhysioSidecar sidecar{grid_rate(stream.info), {}, stream.info.unit};
  for (int i = 0; i < stream.info.channels; ++i) sidecar.columns.push_back(channel_name(stream.info, i));
  write_file(stem + ".json", to_json(sidecar, 2) + "\n");
  OutputFile file(stem + ".tsv.gz");
  GridReader reader(recording, stream, sidecar.rate);
  const auto points = GridReader::points_until(recording.end(), sidecar.rate);
  std::string row;
  for (std::int64_t point = 0; point < points; ++point, row.clear()) {
    for (const double value : reader.next()) row += (std::isfinite(value) ? csv_number(value) : "n/a") + '\t';
    row.back() = '\n';
    file.write(row);
    progress(static_cast<double>(point) / static_cast<double>(points));
  }
  file.close();
}

void write_events(Recording& recording, const std::string& stem) {
  std::string table = "onset\tduration\ttrial_type\tname\ttext\twho\n";
  for (const auto& [onset, duration, event] : annotations_of(recording)) {
    table +=
        fmt::format("{:.6f}\t{:.6f}\t{}\t{}\t{}\t{}\n", to_seconds(onset), to_seconds(duration.value_or(0s)),
                    tsv_text(event.type), tsv_text(event.name), tsv_text(event.text), tsv_text(event.who));
  }
  write_file(stem + ".tsv", table);
  const std::map<std::string, Notes> columns{
      {"trial_type", {{"Description", "A step, a task, a gap, or the type of an event"}}},
      {"name", {{"Description", "The step, task, stream, rule or alarm concerned"}}},
      {"text", {{"Description", "What happened, in words"}}},
      {"who", {{"Description", "The person who did it"}}}};
  write_file(stem + ".json", to_json(columns, 2) + "\n");
}

}  // namespace

void export_bids(Recording& recording, const ExportOrder& order) {
  const auto streams = numeric_streams(recording);
  RunFacts facts = recording.facts();
  const std::string subject = "sub-" + as_label(facts["participant"]);
  const std::string title =
      (facts["simulated"] == "true" ? "SIMULATED: " : "") + printable(facts["protocol"]);
  make_new_folder(order.out, [&](const Path& folder) {
    write_file(folder / "dataset_description.json", to_json(DatasetDescription{title}, 2) + "\n");
    write_file(folder / "participants.tsv", "participant_id\n" + subject + "\n");
    write_file(folder / "README",
               fmt::format("{}\n\nExported by capnolab {} from run {}.\n"
                           "Each stream is a physio table of its own, on a regular grid that starts at zero "
                           "on the run's clock.\n"
                           "A missing value is n/a, and the events give the cause of each gap.\n",
                           title, program_version(), printable(facts["run_id"])));
    const Path session = folder / subject / "ses-01/beh";
    std::filesystem::create_directories(session);
    const std::string stem = session / (subject + "_ses-01_task-co2");
    write_events(recording, stem + "_events");
    std::set<std::string> labels;
    for (const auto& stream : streams) {
      std::string label = lower_case(as_label(stream.info.name));
      while (labels.contains(label)) label += "x";
      write_physio(recording, stream, fmt::format("{}_recording-{}_physio", stem, label),
                   part_of(order.progress, labels.size(), streams.size()));
      labels.insert(label);
    }
  });
}

}  // namespace capnolab
