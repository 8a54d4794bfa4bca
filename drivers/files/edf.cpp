#include <edflib.h>
#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "drivers/files/formats.hpp"
#include "drivers/files/timing.hpp"

namespace capnolab::files {
namespace {

constexpr double ticks_per_second = EDFLIB_TIME_DIMENSION;
constexpr int samples_at_a_time = 1 << 16;

using EdfFile = std::shared_ptr<const edf_hdr_struct>;

EdfFile open_edf(const Path& path) {
  auto header = std::make_unique<edf_hdr_struct>();
  if (edfopen_file_readonly(path.c_str(), header.get(), EDFLIB_READ_ALL_ANNOTATIONS) != 0) {
    throw InputError(
        fmt::format("cannot read {}: {}", path.string(),
                    header->filetype == EDFLIB_FILE_IS_DISCONTINUOUS
                        ? "it is discontinuous EDF+; EDFbrowser can split it into continuous files"
                        : "it is cut short, or its header breaks the rules of EDF; EDFbrowser can say why, "
                          "and mend a header"));
  }
  return {header.release(), [](const edf_hdr_struct* opened) {
            edfclose_file(opened->handle);
            delete opened;
          }};
}

bool is_ours(const edf_param_struct& signal) { return trim(signal.prefilter) == edf_missing_note; }

void play(const EdfFile& file, int index, const FileSignal& signal, const FileSignal::Take& take) {
  const edf_param_struct& scale = file->signalparam[index];
  const double per_count =
      (scale.phys_max - scale.phys_min) / (static_cast<double>(scale.dig_max) - scale.dig_min);
  std::vector<int> counts(signal.kind == StreamKind::readings ? 1 : samples_at_a_time);
  std::vector<double> values;
  edfrewind(file->handle, index);
  for (long long done = 0; done < scale.smp_in_file; done += std::ssize(values)) {
    const int read =
        edfread_digital_samples(file->handle, index, static_cast<int>(counts.size()), counts.data());
    if (read <= 0) throw InputError("the EDF file cannot be read to its end");
    values.resize(read);
    std::transform(counts.begin(), counts.begin() + read, values.begin(), [&](int count) {
      return count == scale.dig_min && is_ours(scale) ? missing
                                                      : scale.phys_min + per_count * (count - scale.dig_min);
    });
    take(Seconds(static_cast<double>(done) / signal.rate.value), values);
  }
}

}  // namespace

DataFile read_edf(const Path& path, const ReadOptions& options) {
  const EdfFile file = open_edf(path);
  DataFile result{std::array{"EDF", "EDF+", "BDF", "BDF+"}.at(file->filetype)};
  if (const auto day = std::chrono::year(file->startdate_year) / file->startdate_month / file->startdate_day;
      day.ok() && file->startdate_year < 2200) {
    result.started = std::chrono::sys_days(day) + 1h * file->starttime_hour + 1min * file->starttime_minute +
                     1s * file->starttime_second + 100ns * file->starttime_subsecond;
  }
  for (int i = 0; i < file->edfsignals && file->datarecord_duration > 0; ++i) {
    const edf_param_struct& signal = file->signalparam[i];
    // Our own export keeps a name that is too long for the label in the transducer field.
    FileChannel channel =
        channel_titled(is_ours(signal) ? signal.transducer : signal.label, trim(signal.physdimension));
    const Hertz stated{signal.smp_in_datarecord * ticks_per_second /
                       static_cast<double>(file->datarecord_duration)};
    channel.read = [file, i, stated, path, options] {
      FileSignal read{stated.value < 5 ? StreamKind::readings : StreamKind::waveform,
                      agreed_rate(stated, path, options)};
      read.length = Seconds(static_cast<double>(file->signalparam[i].smp_in_file) / read.rate.value);
      read.play = [file, i, read](const FileSignal::Take& take) { play(file, i, read, take); };
      return read;
    };
    result.channels.push_back(std::move(channel));
  }
  for (int i = 0; i < file->annotations_in_file; ++i) {
    edf_annotation_struct note{};
    if (edf_get_annotation(file->handle, i, &note) != 0) break;
    const auto duration = parse_number(note.duration);
    result.marks.push_back({Seconds(static_cast<double>(note.onset) / ticks_per_second),
                            printable(note.annotation),
                            duration ? std::optional(Seconds(*duration)) : std::nullopt});
  }
  return result;
}

}  // namespace capnolab::files
