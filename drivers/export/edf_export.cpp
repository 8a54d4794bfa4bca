#include <edflib.h>
#include <fmt/core.h>

#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/export/contents.hpp"
#include "drivers/export/export.hpp"
#include "drivers/export/grid_reader.hpp"
#include "drivers/files/clock_times.hpp"
#include "drivers/files/formats.hpp"

namespace capnolab {
namespace {

constexpr int least_count = -32768;
constexpr int most_count = 32767;
constexpr std::size_t longest_annotation = 40;  // EDFlib cuts off the rest

struct Scale {
  double least = 0;
  double most = 1;

  int count_of(double value) const {
    if (!std::isfinite(value)) return least_count;
    const double count = least_count + (value - least) / (most - least) * (most_count - least_count);
    return static_cast<int>(std::lround(std::clamp<double>(count, least_count + 1, most_count)));
  }
};

/// Round ends, since the header has eight characters for each. The bottom lies well below any real value, as
/// it stands for a missing one.
Scale scale_for(double least, double most, const std::string& name) {
  const double range = std::max({most - least, std::abs(most) * 1e-3, 1e-4});
  for (int exponent = std::max(-5, static_cast<int>(std::floor(std::log10(range))) - 1); exponent < 8;
       ++exponent) {
    const double step = std::pow(10, exponent);
    Scale scale{std::floor((least - range / 10) / step) * step, (std::floor(most / step) + 1) * step};
    if (scale.least == 0) scale.least = -step;
    const auto fits = [&](double end) {
      return fmt::format("{:.{}f}", end, std::max(0, -exponent)).size() <= 8;
    };
    if (fits(scale.least) && fits(scale.most)) return scale;
  }
  throw InputError(fmt::format("the values of {} are too large for EDF; export them as CSV or XDF", name));
}

std::vector<Scale> scales_of(Recording& recording, const RecordedStream& stream) {
  std::vector<Scale> scales(stream.info.channels, {missing, missing});
  recording.read(stream, [&](const SampleBlock& block) {
    for (std::size_t i = 0; i < block.values.size(); ++i) {
      Scale& scale = scales[i % scales.size()];
      if (std::isfinite(block.values[i]))
        scale = {std::fmin(scale.least, block.values[i]), std::fmax(scale.most, block.values[i])};
    }
  });
  for (Scale& scale : scales)
    scale = std::isnan(scale.least) ? Scale{-1, 1} : scale_for(scale.least, scale.most, stream.info.name);
  return scales;
}

struct EdfNote {
  RunTime onset;
  std::optional<Duration> duration;
  std::string text;
};

/// A long text goes on in further annotations at the same time, each starting with "...".
void add_note(std::vector<EdfNote>& notes, RunTime onset, std::optional<Duration> duration,
              std::string text) {
  while (text.size() > longest_annotation) {
    std::size_t cut = longest_annotation;
    while (cut > 20 && ((static_cast<unsigned char>(text[cut]) & 0xC0U) == 0x80U || text[cut - 1] == ' '))
      --cut;
    notes.push_back({onset, std::exchange(duration, std::nullopt), text.substr(0, cut)});
    text = "..." + text.substr(cut);
  }
  notes.push_back({onset, duration, text});
}

class EdfWriter {
 public:
  EdfWriter(const Path& path, int signals)
      : handle_(edfopen_file_writeonly(path.c_str(), EDFLIB_FILETYPE_EDFPLUS, signals)) {
    if (handle_ < 0)
      throw std::runtime_error(
          fmt::format("cannot write an EDF file of {} signals (EDFlib error {})", signals, handle_));
  }
  EdfWriter(const EdfWriter&) = delete;
  EdfWriter& operator=(const EdfWriter&) = delete;
  ~EdfWriter() {
    if (handle_ >= 0) edfclose_file(handle_);
  }

  void describe_run(RunFacts facts) const {
    const std::string& utc = facts["started_utc"];
    if (const auto start =
            files::read_moment(utc.substr(0, 10), utc.substr(std::min<std::size_t>(11, utc.size())))) {
      const auto day = std::chrono::floor<std::chrono::days>(*start);
      const std::chrono::year_month_day date(day);
      const auto second = static_cast<int>((*start - day) / 1s);
      // EDF has only the years 1985 to 2084, and EDFlib puts today's date for any other.
      edf_set_startdatetime(
          handle_, static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())), second / 3600, second / 60 % 60, second % 60);
    }
    check(edf_set_patientcode(handle_, escape_bytes(facts["participant"]).c_str()));
    check(edf_set_equipment(handle_, facts["simulated"] == "true" ? "capnolab_SIMULATED" : "capnolab"));
  }

  void add_signal(const std::string& name, const std::string& unit, int rate, Scale scale) {
    const int signal = static_cast<int>(labels_.size());
    std::string label = name.substr(0, 16);
    if (labels_.contains(label)) label = fmt::format("{}~{}", name.substr(0, 12), signal);
    labels_.insert(label);
    check(edf_set_label(handle_, signal, label.c_str()));
    check(edf_set_transducer(handle_, signal, name.c_str()));
    check(edf_set_prefilter(handle_, signal, files::edf_missing_note));
    check(edf_set_physical_dimension(handle_, signal, unit.c_str()));
    check(edf_set_samplefrequency(handle_, signal, rate));
    // EDFlib cuts digits off where it should round them.
    check(edf_set_physical_minimum(handle_, signal,
                                   scale.least * (1 + 1e-12) + std::copysign(2e-9, scale.least)));
    check(edf_set_physical_maximum(
        handle_, signal, scale.most * (1 + 1e-12) + (scale.most == 0 ? 0 : std::copysign(2e-9, scale.most))));
    check(edf_set_digital_minimum(handle_, signal, least_count));
    check(edf_set_digital_maximum(handle_, signal, most_count));
  }

  void add_notes(const std::vector<EdfNote>& notes) const {
    const auto ticks = [](Duration time) { return std::max(0LL, std::llround(to_seconds(time) * 1e4)); };
    for (const auto& [onset, duration, text] : notes) {
      check(edfwrite_annotation_utf8(handle_, ticks(onset.time_since_epoch()),
                                     duration ? ticks(*duration) : -1, text.c_str()));
    }
  }

  /// Each second has room for one annotation in each annotation signal.
  void make_room(std::size_t notes, std::int64_t seconds) const {
    if (edf_set_number_of_annotation_signals(
            handle_, static_cast<int>(static_cast<std::int64_t>(notes) / seconds + 1)) != 0) {
      throw InputError("the recording has more events than EDF+ can hold for its length; export it as XDF");
    }
  }

  void write_second(std::vector<int>& counts) const {
    check(edf_blockwrite_digital_samples(handle_, counts.data()));
  }
  void close() { check(edfclose_file(std::exchange(handle_, -1))); }

 private:
  static void check(int status) {
    if (status != 0)
      throw std::runtime_error(
          fmt::format("cannot write the EDF file; is the disk full? (EDFlib error {})", status));
  }

  int handle_;
  std::set<std::string> labels_;
};

struct Source {
  StreamInfo info;
  int rate = 1;
  std::vector<Scale> scales;
  std::optional<RunTime> missing_since;
};

/// EDF has no missing value, so each stretch of them is annotated.
void fill_second(Source& source, GridReader& reader, std::int64_t second, std::vector<int>& counts,
                 std::vector<EdfNote>& notes) {
  const std::size_t first = counts.size();
  counts.resize(first + source.scales.size() * source.rate);
  for (int i = 0; i < source.rate; ++i) {
    const auto values = reader.next();
    for (std::size_t channel = 0; channel < values.size(); ++channel) {
      counts[first + channel * source.rate + i] = source.scales[channel].count_of(values[channel]);
    }
    const bool absent =
        std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); });
    if (absent == source.missing_since.has_value()) continue;
    const RunTime time(1s * second + Duration(1s) * i / source.rate);
    if (!absent)
      add_note(notes, *source.missing_since, time - *source.missing_since, "missing " + source.info.name);
    source.missing_since = absent ? std::optional(time) : std::nullopt;
  }
}

}  // namespace

void export_edf(Recording& recording, const ExportOrder& order) {
  const auto streams = numeric_streams(recording);
  const std::int64_t seconds = GridReader::points_until(recording.end(), Hertz{1});
  make_new_file(order.out, [&](const Path& path) {
    std::vector<Source> sources;
    int signals = 0;
    for (const auto& stream : streams) {
      order.progress(0);
      // Whole samples fill each second. A rate that is only a crystal's error above a whole one counts as
      // that.
      const double rate = grid_rate(stream.info).value;
      sources.push_back({stream.info, static_cast<int>(std::ceil(rate - std::min(0.5, rate * 5e-4))),
                         scales_of(recording, stream)});
      signals += stream.info.channels;
    }
    // The room for annotations is fixed before the first sample, so the missing stretches are found first.
    const auto pass = [&](const Progress& progress, const std::function<void(std::vector<int>&)>& take) {
      std::vector<GridReader> readers;
      std::vector<EdfNote> notes;
      for (std::size_t i = 0; i < streams.size(); ++i)
        readers.emplace_back(recording, streams[i], Hertz{static_cast<double>(sources[i].rate)});
      std::vector<int> counts;
      for (std::int64_t second = 0; second < seconds; ++second, counts.clear()) {
        for (std::size_t i = 0; i < sources.size(); ++i)
          fill_second(sources[i], readers[i], second, counts, notes);
        take(counts);
        progress(static_cast<double>(second) / static_cast<double>(seconds));
      }
      for (Source& source : sources) {
        if (const auto since = std::exchange(source.missing_since, std::nullopt))
          add_note(notes, *since, RunTime(1s * seconds) - *since, "missing " + source.info.name);
      }
      return notes;
    };
    std::vector<EdfNote> notes = pass(part_of(order.progress, 0, 2), [](std::vector<int>&) {});
    for (const Annotation& note : annotations_of(recording))
      add_note(notes, note.onset, note.duration, note.words());
    std::stable_sort(notes.begin(), notes.end(),
                     [](const EdfNote& a, const EdfNote& b) { return a.onset < b.onset; });

    EdfWriter file(path, signals);
    file.describe_run(recording.facts());
    file.make_room(notes.size(), seconds);
    for (const Source& source : sources) {
      for (int i = 0; i < source.info.channels; ++i)
        file.add_signal(channel_name(source.info, i), source.info.unit, source.rate, source.scales[i]);
    }
    pass(part_of(order.progress, 1, 2), [&](std::vector<int>& counts) { file.write_second(counts); });
    file.add_notes(notes);
    file.close();
    // EDFlib does not notice every write that fails.
    try {
      files::read_edf(path, {});
    } catch (const InputError&) {
      throw std::runtime_error("the EDF file was not written whole; is the disk full?");
    }
  });
}

}  // namespace capnolab
