#include "core/store/clips.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

namespace capnolab {

void Clip::take(const SampleBlock& block) {
  const auto frame_at = [&](RunTime time) {
    const double frames = std::ceil(static_cast<double>((time - block.time).count()) / block.period_ns);
    return static_cast<std::size_t>(std::clamp(frames, 0.0, static_cast<double>(block.values.size())));
  };
  const std::size_t first = frame_at(span_.from);
  const std::size_t end = frame_at(span_.to);
  if (over_ || first == block.values.size()) return;
  broken_ = broken_ || std::chrono::abs(block.time_of(first) - due_) > 1ms;
  for (const double value : block.values.subspan(first, end - first)) {
    broken_ = broken_ || std::isnan(value);
    samples_.push_back(static_cast<float>(value));
  }
  due_ = block.time_of(end);
  over_ = due_ + 1us >= span_.to;
}

void cut_clips(const std::vector<TimeSpan>& spans, const std::function<void(const TakeBlock&)>& play,
               const TakeClip& take) {
  if (spans.empty()) return;
  std::size_t index = 0;
  Clip clip(spans[0]);
  const auto hand_over = [&] {
    take(index, clip);
    if (++index < spans.size()) clip = Clip(spans[index]);
  };
  play([&](const SampleBlock& block) {
    for (; index < spans.size(); hand_over()) {
      clip.take(block);
      if (!clip.is_over()) break;
    }
  });
  while (index < spans.size()) hand_over();
}

void cut_clips(const std::vector<TimeSpan>& spans, Recording& recording, const RecordedStream& stream,
               const TakeClip& take) {
  auto next = spans.begin();
  const auto wanted = [&](RunTime from, RunTime to) {
    while (next != spans.end() && next->to + 1s < from) ++next;
    return next != spans.end() && next->from - 1s < to;
  };
  cut_clips(
      spans, [&](const TakeBlock& take_block) { recording.read_audio(stream, wanted, take_block); }, take);
}

RecordedStream mask_sound(Recording& recording) {
  for (const auto& stream : recording.streams()) {
    const StreamInfo& info = stream.info;
    if (info.name == "mask_audio" && info.kind == StreamKind::audio && info.channels == 1 &&
        stream.samples > 0)
      return stream;
  }
  throw InputError("it has no sound from the mask's microphone");
}

}  // namespace capnolab
