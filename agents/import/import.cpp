#include "agents/import/import.hpp"

#include <fmt/core.h>

#include <cmath>

#include "agents/heart/beat_sources.hpp"
#include "agents/import/stream_importer.hpp"
#include "core/bus/gas_messages.hpp"
#include "core/digest.hpp"
#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

struct Imported {
  StreamInfo info;
  FileSignal signal;
  const FeatureKind* feature = nullptr;
};

bool has_stream(const std::vector<RecordedStream>& streams, const std::string& name) {
  return std::any_of(streams.begin(), streams.end(),
                     [&](const RecordedStream& stream) { return stream.info.name == name; });
}

std::string stream_name(std::string name, const std::vector<RecordedStream>& taken) {
  std::erase_if(name, [](char letter) { return !is_plain_name(std::string{'a', letter}); });
  if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0)
    name = "channel" + (name.empty() ? "" : "_" + name);
  name.resize(std::min<std::size_t>(name.size(), 34));
  std::string unique = name;
  for (int number = 2; has_stream(taken, unique); ++number) unique = fmt::format("{}_{}", name, number);
  return unique;
}

/// As "ECG II" and "MLII" are. Other signals go by their exact name, since "inspired CO2" is no capnogram.
bool is_ecg_lead(const Imported& each) {
  return each.info.kind == StreamKind::waveform &&
         std::ranges::any_of(split(each.info.name, '_'), [](std::string_view word) {
           word = word.substr(0, word.find_first_of("0123456789"));
           return std::ranges::count(ecg_names(), word) > 0;
         });
}

/// The first sound stands for the mask's microphone.
void add_features(std::vector<Imported>& imports, std::vector<RecordedStream>& streams,
                  const ReadOptions& options) {
  for (const FeatureKind* kind : feature_kinds()) {
    auto input = std::find_if(imports.begin(), imports.end(), [&](const Imported& each) {
      return each.info.kind == StreamKind::audio
                 ? kind->input == "mask_audio"
                 : each.info.kind == StreamKind::waveform && each.info.name == kind->input;
    });
    if (input == imports.end() && kind->input == "ecg") input = std::ranges::find_if(imports, is_ecg_lead);
    const auto is_taken = [&](const StreamInfo& output) { return has_stream(streams, output.name); };
    if (input == imports.end() || !kind->make || !kind->side_inputs.empty() ||
        std::any_of(kind->outputs.begin(), kind->outputs.end(), is_taken))
      continue;
    if (const std::string why = kind->objection(input->info); !why.empty()) {
      options.caution(
          fmt::format("nothing is computed from '{}', which {}; import it alone, with --column and --unit",
                      input->info.name, why));
      continue;
    }
    input->feature = kind;
    for (const auto& output : kind->outputs) streams.push_back({0, output, import_source});
  }
}

std::vector<const FileChannel*> chosen_channels(const DataFile& file, const ImportOrder& order) {
  if (!order.name.empty() && !is_plain_name(order.name))
    throw InputError("--name must be 1 to 40 letters, digits, '_' or '-'");
  if (!order.options.column.empty() || !order.name.empty() ||
      (order.options.unit && file.format != "RR list")) {
    return {&choose_channel(file, order.file, order.options.column, {})};
  }
  std::vector<const FileChannel*> all(file.channels.size());
  std::transform(file.channels.begin(), file.channels.end(), all.begin(),
                 [](const FileChannel& channel) { return &channel; });
  return all;
}

}  // namespace

void import_file(const ImportOrder& order) {
  if (trim(order.participant).empty()) throw InputError("the participant's ID is empty");
  make_new_folder(order.out, [&](const Path& folder) {
    const DataFile file = open_data_file(order.file, order.options);
    std::vector<Imported> imports;
    std::vector<RecordedStream> streams;
    for (const FileChannel* channel : chosen_channels(file, order)) {
      order.progress(0);
      FileSignal signal = channel->read();
      const std::string unit =
          file.format == "RR list" ? channel->unit : unit_of(*channel, order.file, order.options);
      const StreamInfo info{order.name.empty() ? stream_name(channel->name, streams) : order.name,
                            printable(unit), signal.kind, signal.rate};
      streams.push_back({0, info, import_source});
      imports.push_back({info, std::move(signal)});
    }
    add_features(imports, streams, order.options);

    const UtcAnchor anchor{file.started.value_or(std::chrono::system_clock::now())};
    const std::string origin = printable(decode_text(order.file.filename().string()));
    RecordingWriter::create(
        folder,
        {{"run_id", random_hex(16)},
         {"participant", order.participant},
         {"operator", order.who},
         {"protocol", "Imported from " + origin},
         {"rig", file.format},
         {"imported_from", origin},
         {"started_utc", format_utc(anchor.start)},
         {"started_by", file.started ? "the file's own clock, taken as UTC" : "the time of the import"},
         {"program_version", std::string(program_version())},
         {"simulated", "false"},
         {"speed", "1"}},
        {}, streams);
    RecordingWriter writer(folder, anchor);
    writer.blame_gaps_on("the file has no samples here");
    writer.write_event(RunTime(), import_source, {"run_started", origin, order.participant, order.who});
    StreamImporter importer(writer);
    for (std::size_t i = 0; i < imports.size(); ++i) {
      importer.add(imports[i].info, imports[i].signal, imports[i].feature,
                   part_of(order.progress, i, imports.size()));
    }
    if (!importer.has_values()) throw InputError(order.file.string() + " holds no value at all");
    for (const auto& [time, text, duration] : file.marks) {
      Event note{"note", "", text};
      if (duration && duration->count() > 0)
        note.details["duration_s"] = std::min(duration->count(), to_seconds(importer.end()));
      writer.write_event(RunTime(from_seconds(std::clamp(time.count(), 0.0, to_seconds(importer.end())))),
                         import_source, note);
    }
    writer.write_event(importer.end(), import_source,
                       {"run_ended", name_of(Outcome::completed), "the whole file was imported"});
    writer.seal(importer.end());
  });
}

}  // namespace capnolab
