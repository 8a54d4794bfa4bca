#include "drivers/export/csv_export.hpp"

#include <fmt/core.h>

#include <fstream>

#include "core/digest.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

void write_table(const Path& path, std::string_view header, const std::function<void(std::ostream&)>& rows) {
  std::ofstream file(path, std::ios::binary);
  file << header << '\n';
  rows(file);
  file.close();
  if (!file) throw_errno("cannot write " + path.filename().string());
}

/// A name with its unit, such as "tcpco2_mmhg", which `analyze` reads back without options.
std::string column_name(const StreamInfo& info, int channel) {
  std::string unit = info.unit == "%" ? "pct" : info.unit == "1/min" ? "per_min" : lower_case(info.unit);
  std::replace(unit.begin(), unit.end(), '/', '_');
  return info.name + (info.channels > 1 ? std::to_string(channel + 1) : "") +
         (unit.empty() ? "" : "_" + unit);
}

void write_stream(Recording& recording, const RecordedStream& stream, const Path& folder) {
  const StreamInfo& info = stream.info;
  if (!is_plain_name(info.name)) throw StoreError("the recording has a stream with an unusable name");
  std::string header = "time_s";
  for (int channel = 0; channel < info.channels; ++channel)
    header += "," + csv_text(column_name(info, channel));
  write_table(folder / (info.name + ".csv"), header, [&](std::ostream& file) {
    recording.read(stream, [&](const SampleBlock& block) {
      std::string rows;
      for (std::size_t i = 0; i < block.values.size(); ++i) {
        if (i % info.channels == 0)
          rows += fmt::format("{:.6f}", to_seconds(block.time_of(i / info.channels)));
        rows += std::isnan(block.values[i]) ? "," : fmt::format(",{}", block.values[i]);
        if ((i + 1) % info.channels == 0) rows += '\n';
      }
      file << rows;
    });
  });
}

void write_tables(Recording& recording, const Path& folder) {
  for (const auto& stream : recording.streams()) {
    if (stream.info.kind != StreamKind::audio) write_stream(recording, stream, folder);
  }
  // Stream names cannot hold a dot, so these cannot collide with one.
  write_table(
      folder / "run.events.csv", "time_s,utc,source,type,name,text,who,details", [&](std::ostream& file) {
        auto events = recording.events();
        std::stable_sort(events.begin(), events.end(),
                         [](const auto& a, const auto& b) { return a.time < b.time; });
        for (const auto& [id, time, utc, source, event, hash] : events) {
          file << fmt::format("{:.6f},{},{},{},{},{},{},{}\n", to_seconds(time), csv_text(utc),
                              csv_text(source), csv_text(event.type), csv_text(event.name),
                              csv_text(event.text), csv_text(event.who), csv_text(to_json(event.details)));
        }
      });
  write_table(folder / "run.gaps.csv", "stream,start_s,end_s,samples,cause", [&](std::ostream& file) {
    for (const auto& gap : recording.gaps()) {
      file << fmt::format("{},{:.6f},{:.6f},{},{}\n", csv_text(gap.stream), to_seconds(gap.start),
                          to_seconds(gap.end), gap.samples, csv_text(gap.cause));
    }
  });
  write_table(folder / "run.facts.csv", "key,value", [&](std::ostream& file) {
    for (const auto& [key, value] : recording.facts())
      file << csv_text(key) << ',' << csv_text(value) << '\n';
  });
}

}  // namespace

std::string csv_text(std::string_view text) {
  const auto first = trim(text).substr(0, 1);
  std::string cell = first.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

void export_csv(Recording& recording, const Path& out) {
  Path target = std::filesystem::absolute(out).lexically_normal();
  if (!target.has_filename()) target = target.parent_path();
  std::error_code error;
  if (std::filesystem::exists(target, error) &&
      !(std::filesystem::is_directory(target, error) && std::filesystem::is_empty(target, error))) {
    throw InputError(out.string() + " exists already; name a new folder");
  }
  const Path partial = target.string() + ".partial-" + random_hex(4);
  if (!std::filesystem::create_directories(partial, error)) {
    throw InputError(fmt::format("cannot write {}: {}", out.string(), error.message()));
  }
  try {
    write_tables(recording, partial);
    std::filesystem::rename(partial, target);
  } catch (...) {
    std::filesystem::remove_all(partial, error);
    throw;
  }
}

}  // namespace capnolab
