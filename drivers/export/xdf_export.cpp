#include <fmt/core.h>

#include <bit>

#include "core/json.hpp"
#include "core/text.hpp"
#include "drivers/export/contents.hpp"
#include "drivers/export/export.hpp"
#include "drivers/export/output_file.hpp"

namespace capnolab {
namespace {

static_assert(std::endian::native == std::endian::little, "XDF's numbers are little-endian");

enum class Tag : std::uint16_t {
  file_header = 1,
  stream_header = 2,
  samples = 3,
  clock_offset = 4,
  stream_footer = 6
};

template <class T>
std::string bytes_of(T value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

std::string length_of(std::size_t count) { return '\4' + bytes_of(static_cast<std::uint32_t>(count)); }

std::string xml(std::string_view name, std::string_view markup) {
  return fmt::format("<{0}>{1}</{0}>", name, markup);
}

std::string xml_text(std::string_view name, std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text))
    escaped += letter == '<'   ? "&lt;"
               : letter == '>' ? "&gt;"
               : letter == '&' ? "&amp;"
                               : std::string(1, letter);
  return xml(name, escaped);
}

std::string xml_document(std::string_view markup) { return R"(<?xml version="1.0"?>)" + xml("info", markup); }

void write_chunk(OutputFile& file, Tag tag, std::string_view content) {
  file.write(length_of(content.size() + sizeof tag) + bytes_of(tag));
  file.write(content);
}

/// Every sample has its own stamp, already on the run clock, so the offsets are zero.
class XdfStream {
 public:
  XdfStream(OutputFile& file, std::uint32_t id, std::string_view header) : file_(file), id_(bytes_of(id)) {
    write_chunk(file_, Tag::stream_header, id_ + xml_document(header));
  }

  void add(RunTime time, std::string_view values) {
    if (count_++ == 0) first_ = time;
    last_ = time;
    chunk_.append('\10' + bytes_of(to_seconds(time))).append(values);
    if (++in_chunk_ >= 4096) flush();
  }

  void close(RunTime end) {
    flush();
    for (const double time : {0.0, to_seconds(end)})
      write_chunk(file_, Tag::clock_offset, id_ + bytes_of(time) + bytes_of(0.0));
    write_chunk(file_, Tag::stream_footer,
                id_ + xml_document(xml("first_timestamp", csv_number(to_seconds(first_))) +
                                   xml("last_timestamp", csv_number(to_seconds(last_))) +
                                   xml("sample_count", std::to_string(count_))));
  }

 private:
  void flush() {
    if (in_chunk_ > 0)
      write_chunk(file_, Tag::samples,
                  id_ + length_of(std::exchange(in_chunk_, 0)) + std::exchange(chunk_, {}));
  }

  OutputFile& file_;
  std::string id_;
  std::string chunk_;
  std::size_t in_chunk_ = 0;
  std::int64_t count_ = 0;
  RunTime first_;
  RunTime last_;
};

std::string header_of(const RecordedStream& stream) {
  const StreamInfo& info = stream.info;
  std::string channels;
  for (int i = 0; i < info.channels; ++i)
    channels += xml("channel", xml_text("label", info.label(i)) + xml_text("unit", info.unit));
  // Readers smooth the stamps of a stream that has a rate, unless told that it can drop samples.
  return xml_text("name", info.name) + xml_text("type", name_of(info.kind)) +
         xml("channel_count", std::to_string(info.channels)) +
         xml("nominal_srate", csv_number(info.kind == StreamKind::waveform ? info.rate.value : 0)) +
         xml("channel_format", "double64") + xml_text("source_id", stream.source) +
         xml("desc", xml("channels", channels) + xml("synchronization", xml("can_drop_samples", "true")));
}

}  // namespace

void export_xdf(Recording& recording, const ExportOrder& order) {
  auto streams = numeric_streams(recording);
  // The format allows an empty stream, but libxdf crashes on one.
  std::erase_if(streams, [](const RecordedStream& stream) { return stream.samples == 0; });
  const RunTime end = recording.end();
  make_new_file(order.out, [&](const Path& path) {
    OutputFile file(path);
    file.write("XDF:");
    std::string facts;
    for (const auto& [key, value] : recording.facts())
      facts += is_plain_name(key) ? xml_text(key, value) : "";
    write_chunk(file, Tag::file_header, xml_document(xml("version", "1.0") + xml("capnolab", facts)));
    std::uint32_t id = 0;
    for (const auto& stream : streams) {
      const Progress progress = part_of(order.progress, id, streams.size());
      XdfStream out(file, ++id, header_of(stream));
      const std::size_t channels = stream.info.channels;
      recording.read(stream, [&](const SampleBlock& block) {
        for (std::size_t i = 0; i < block.values.size() / channels; ++i) {
          out.add(block.time_of(i),
                  {reinterpret_cast<const char*>(&block.values[i * channels]), channels * sizeof(double)});
        }
        progress(to_seconds(block.time) / (to_seconds(end) + 1e-9));
      });
      out.close(end);
    }
    XdfStream markers(file, ++id,
                      xml("name", "events") + xml("type", "Markers") + xml("channel_count", "1") +
                          xml("nominal_srate", "0") + xml("channel_format", "string") + xml("desc", ""));
    for (const Annotation& note : annotations_of(recording)) {
      const std::string text =
          note.words() + (note.duration ? fmt::format(" [{:.3f} s]", to_seconds(*note.duration)) : "");
      markers.add(note.onset, length_of(text.size()) + text);
    }
    markers.close(end);
    file.close();
  });
}

}  // namespace capnolab
