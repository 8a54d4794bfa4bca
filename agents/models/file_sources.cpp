#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "agents/models/sources.hpp"
#include "core/error.hpp"
#include "drivers/files/data_file.hpp"

namespace capnolab {
namespace {

/// Such parts can be cut in one pass.
bool is_later_part(const ListedFile& row, const ListedFile& before) {
  return row.path == before.path && row.channel == before.channel && row.rate == before.rate &&
         row.from >= before.to;
}

void add_file(const WindowKind& kind, std::span<const ListedFile> parts, Sitting& sitting) {
  if (kind.read_file != nullptr) {
    for (LabelledClip& clip : kind.read_file(parts)) sitting.clips.push_back(std::move(clip));
    return;
  }
  const ListedFile& listed = parts.front();
  const DataFile file = open_data_file(listed.path, {.rate = listed.rate});
  if (file.channels.size() > 1 && listed.channel.empty())
    throw InputError(
        fmt::format("{} has {} channels; in a list of files, name one, such as {}, in a column 'channel'",
                    listed.path.string(), file.channels.size(), file.channels[0].name));
  const FileSignal signal = choose_channel(file, listed.path, listed.channel, {}).read();
  const std::string rate = with_unit(signal.rate.value, "Hz");
  if (signal.kind == StreamKind::readings || signal.rate < kind.full_rate * 0.125)
    throw InputError(fmt::format("{}: its sample rate, {}, is too low for a {} model", listed.path.string(),
                                 rate, kind.name));
  if (!sitting.clips.empty() && sitting.rate != kind.useful_rate(signal.rate)) {
    throw InputError(
        fmt::format("{}: its sample rate, {}, differs from that of the files before it, and a model would "
                    "learn the rate; resample them all to the lowest",
                    listed.path.string(), rate));
  }
  sitting.rate = kind.useful_rate(signal.rate);
  std::vector<TimeSpan> spans;
  std::vector<std::size_t> places;  // of each span, among the clips
  for (const ListedFile& part : parts) {
    const LabelledClip known{part.person, part.group, part.label, part.baseline};
    const auto found = kind.spans({RunTime(from_seconds(part.from.count())),
                                   RunTime(from_seconds(std::min(signal.length, part.to).count()))});
    if (found.empty()) sitting.clips.emplace_back(known).measured.refusal = "a file shorter than one window";
    for (const TimeSpan span : found) {
      spans.push_back(span);
      places.push_back(sitting.clips.size());
      sitting.clips.emplace_back(known).start = span.from.time_since_epoch();
    }
  }
  const auto play = [&](const TakeBlock& take) {
    signal.play([&](Seconds start, std::span<const double> values) {
      take({RunTime(from_seconds(start.count())), 1e9 / signal.rate.value, values});
    });
  };
  cut_clips(spans, play, [&](std::size_t index, const Clip& clip) {
    sitting.clips[places[index]].measured = kind.windows_of(clip, signal.rate);
  });
}

}  // namespace

Sitting read_sitting(const WindowKind& kind, const std::string& source, const std::vector<ListedFile>& listed,
                     const Progress& progress) {
  Sitting sitting{.source = source, .person = listed.front().person};
  for (std::size_t from = 0, to = 1; from < listed.size(); from = to++) {
    progress(static_cast<double>(from) / static_cast<double>(listed.size()));
    while (to < listed.size() && is_later_part(listed[to], listed[to - 1])) ++to;
    add_file(kind, std::span(listed).subspan(from, to - from), sitting);
  }
  if (std::ranges::any_of(listed, &ListedFile::simulated)) sitting.simulated = true;
  return sitting;
}

}  // namespace capnolab
