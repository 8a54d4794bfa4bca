#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "core/store/periods.hpp"
#include "core/store/wav_file.hpp"
#include "drivers/export/contents.hpp"
#include "drivers/export/export.hpp"
#include "drivers/export/output_file.hpp"

namespace capnolab {
namespace {

constexpr std::int64_t most_samples_in_a_file = 2'000'000'000;  // just under WAV's 4 GiB

struct Cut {
  std::string step;
  RunTime start;
};

/// They follow on from each other, so that no sound is left out.
std::vector<Cut> cuts_of(Recording& recording) {
  auto steps = periods_of(recording.events(), recording.end());
  std::erase_if(steps, [](const Period& period) { return !period.task.empty(); });
  std::vector<Cut> cuts{{steps.empty() ? "whole" : "preflight", RunTime::min()}};
  for (const Period& step : steps) cuts.push_back({step.step, step.start});
  if (!steps.empty()) cuts.push_back({"afterwards", steps.back().end});
  return cuts;
}

/// Writes one stream's sound. A gap ends a file, since silence that was made up would pass for measured.
class SoundCutter {
 public:
  SoundCutter(const StreamInfo& info, const std::vector<Cut>& cuts, const Path& folder, std::string& index)
      : info_(info), cuts_(cuts), folder_(folder), index_(index) {}

  void take(const SampleBlock& block) {
    if (std::chrono::abs(block.time - due_) > 1ms) close();
    const std::size_t frames = block.values.size() / info_.channels;
    for (std::size_t from = 0, to = 0; from < frames; from = to) {
      for (; cut_ + 1 < cuts_.size() && cuts_[cut_ + 1].start <= block.time_of(from); part_ = 0, ++cut_)
        close();
      const RunTime limit = cut_ + 1 < cuts_.size() ? cuts_[cut_ + 1].start : RunTime::max();
      to = block.time_of(frames - 1) < limit ? frames : from + 1;
      while (to < frames && block.time_of(to) < limit) ++to;
      if (!file_) open(block.time_of(from));
      file_->append(to_pcm(block.values.subspan(from * info_.channels, (to - from) * info_.channels)));
      frames_ += static_cast<std::int64_t>(to - from);
    }
    due_ = block.time_of(frames);
    if (frames_ * info_.channels > most_samples_in_a_file) close();
  }

  void close() {
    if (!file_) return;
    file_->sync();
    file_.reset();
    index_ += fmt::format(",{}\n", std::exchange(frames_, 0));
  }

 private:
  void open(RunTime start) {
    const std::string name = fmt::format("{:02}-{}-{}{}.wav", cut_, as_file_name(cuts_[cut_].step),
                                         info_.name, part_ == 0 ? "" : fmt::format(".part{}", part_ + 1));
    ++part_;
    file_ = WavFile::create(folder_ / name, info_);
    index_ += fmt::format("{},{},{},{:.6f}", name, csv_text(info_.name), csv_text(cuts_[cut_].step),
                          to_seconds(start));
  }

  const StreamInfo& info_;
  const std::vector<Cut>& cuts_;
  const Path& folder_;
  std::string& index_;
  std::size_t cut_ = 0;
  int part_ = 0;
  RunTime due_;
  std::int64_t frames_ = 0;
  std::optional<WavFile> file_;
};

}  // namespace

void export_wav(Recording& recording, const ExportOrder& order) {
  auto streams = recording.streams();
  std::erase_if(streams, [](const RecordedStream& stream) {
    return stream.info.kind != StreamKind::audio || stream.samples == 0;
  });
  if (streams.empty()) throw InputError("the recording holds no sound");
  const auto cuts = cuts_of(recording);
  const double end_s = to_seconds(recording.end()) + 1e-9;
  make_new_folder(order.out, [&](const Path& folder) {
    std::string index = "file,stream,step,start_s,frames\n";
    for (std::size_t i = 0; i < streams.size(); ++i) {
      const Progress progress = part_of(order.progress, i, streams.size());
      SoundCutter cutter(streams[i].info, cuts, folder, index);
      recording.read(streams[i], [&](const SampleBlock& block) {
        cutter.take(block);
        progress(to_seconds(block.time) / end_s);
      });
      cutter.close();
    }
    write_file(folder / "files.csv", index);
    write_run_tables(recording, folder);
  });
}

}  // namespace capnolab
