#include "drivers/export/contents.hpp"

#include <fmt/core.h>

#include <set>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/store/periods.hpp"
#include "core/text.hpp"
#include "drivers/export/output_file.hpp"

namespace capnolab {

std::vector<RecordedStream> numeric_streams(Recording& recording) {
  auto streams = recording.streams();
  std::erase_if(streams, [](const RecordedStream& stream) { return stream.info.kind == StreamKind::audio; });
  if (streams.empty()) throw InputError("the recording holds only sound; export it with --format wav");
  return streams;
}

std::string channel_name(const StreamInfo& info, int channel) {
  return (info.labels.empty() ? "" : info.name + "_") + info.label(channel);
}

std::string as_file_name(std::string text) {
  text.resize(std::min<std::size_t>(text.size(), 60));
  std::replace_if(
      text.begin(), text.end(),
      [](char letter) {
        return letter != '.' && !is_plain_name(std::string{'a', letter});
      },
      '_');
  return text;
}

Hertz grid_rate(const StreamInfo& info) {
  // Four points a second keep every beat and breath.
  return info.rate.value > 0 ? info.rate : Hertz{4};
}

void write_run_tables(Recording& recording, const Path& folder) {
  auto events = recording.events();
  std::stable_sort(events.begin(), events.end(),
                   [](const auto& a, const auto& b) { return a.time < b.time; });
  std::string table = "time_s,utc,source,type,name,text,who,details\n";
  for (const auto& [id, time, utc, source, event, hash] : events) {
    table += fmt::format("{:.6f},{},{},{},{},{},{},{}\n", to_seconds(time), csv_text(utc), csv_text(source),
                         csv_text(event.type), csv_text(event.name), csv_text(event.text),
                         csv_text(event.who), csv_text(to_json(event.details)));
  }
  write_file(folder / "run.events.csv", table);
  table = "stream,start_s,end_s,samples,cause\n";
  for (const auto& gap : recording.gaps()) {
    table += fmt::format("{},{:.6f},{:.6f},{},{}\n", csv_text(gap.stream), to_seconds(gap.start),
                         to_seconds(gap.end), gap.samples, csv_text(gap.cause));
  }
  write_file(folder / "run.gaps.csv", table);
  table = "key,value\n";
  for (const auto& [key, value] : recording.facts()) table += csv_text(key) + ',' + csv_text(value) + '\n';
  write_file(folder / "run.facts.csv", table);
}

std::string Annotation::words() const {
  return printable(event.type + (event.name.empty() ? "" : " " + event.name) +
                   (event.text.empty() ? "" : ": " + event.text) +
                   (event.who.empty() ? "" : " (" + event.who + ")"));
}

std::vector<Annotation> annotations_of(Recording& recording) {
  static const std::set<std::string> left_out{"step_started", "step_ended",      "task_started",
                                              "task_ended",   "process_started", "sealed"};
  std::vector<Annotation> all;
  if (recording.facts()["simulated"] == "true") all.push_back({RunTime(), std::nullopt, {"simulated"}});
  const auto events = recording.events();
  for (const Period& period : periods_of(events, recording.end())) {
    const bool step = period.task.empty();
    all.push_back({period.start,
                   period.end - period.start,
                   {step ? "step" : "task", step ? period.step : period.task,
                    !step                  ? period.step
                    : period.co2.value > 0 ? with_unit(period.co2.value, "% CO2")
                                           : ""}});
  }
  for (const Gap& gap : recording.gaps())
    all.push_back({gap.start, gap.end - gap.start, {"gap", gap.stream, gap.cause}});
  for (const auto& entry : events) {
    if (left_out.contains(entry.event.type)) continue;
    Annotation& note = all.emplace_back(Annotation{entry.time, std::nullopt, entry.event});
    for (const auto& [key, value] : entry.event.details) {
      if (key == "duration_s") note.duration = from_seconds(value);
      if (key != "duration_s" && entry.event.text.empty())
        note.event.text += fmt::format("{}{} {:g}", note.event.text.empty() ? "" : ", ", key, value);
    }
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Annotation& a, const Annotation& b) { return a.onset < b.onset; });
  return all;
}

}  // namespace capnolab
