#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/store/clips.hpp"
#include "core/store/periods.hpp"
#include "core/store/wav_file.hpp"
#include "drivers/export/contents.hpp"
#include "drivers/export/export.hpp"
#include "drivers/export/output_file.hpp"

namespace capnolab {

void export_passages(Recording& recording, const ExportOrder& order) {
  const auto gaps = recording.gaps();
  std::vector<TimeSpan> spans;
  std::vector<Period> readings;
  for (const Period& period : periods_of(recording.events(), recording.end())) {
    if (!period.spoken) continue;
    for (const TimeSpan span : unbroken_spans(period, gaps)) {
      spans.push_back(span);
      readings.push_back(period);
    }
  }
  if (spans.empty()) throw InputError("no passage was read in this recording");
  const RecordedStream stream = mask_sound(recording);
  RunFacts facts = recording.facts();
  make_new_folder(order.out, [&](const Path& folder) {
    std::string list = "file,person,label,group,baseline,simulated,step,task,start_s\n";
    cut_clips(spans, recording, stream, [&](std::size_t index, const Clip& clip) {
      order.progress(static_cast<double>(index) / static_cast<double>(spans.size()));
      if (clip.samples().empty()) return;
      const Period& reading = readings[index];
      const std::string name =
          fmt::format("{:02}-{}-{}.wav", index + 1, as_file_name(reading.step), as_file_name(reading.task));
      WavFile file = WavFile::create(folder / name, stream.info);
      file.append(to_pcm(std::vector<double>(clip.samples().begin(), clip.samples().end())));
      file.sync();
      list += fmt::format("{},{},{:g},{},{},{},{},{},{:.6f}\n", name, csv_text(facts["participant"]),
                          reading.co2.value, csv_text(reading.step + " " + reading.task),
                          reading.reference ? "yes" : "no", facts["simulated"] == "true" ? "yes" : "no",
                          csv_text(reading.step), csv_text(reading.task), to_seconds(clip.span().from));
    });
    write_file(folder / "passages.csv", list);
  });
}

}  // namespace capnolab
