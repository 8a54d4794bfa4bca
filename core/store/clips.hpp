#pragma once

#include "core/store/recording.hpp"

namespace capnolab {

struct TimeSpan {
  RunTime from;
  RunTime to;

  Duration length() const { return to - from; }
  bool overlaps(TimeSpan other) const { return from < other.to && other.from < to; }
};

/// The samples of one channel that fall in a span of time.
class Clip {
 public:
  explicit Clip(TimeSpan span) : span_(span), due_(span.from) {}

  /// Blocks come in order.
  void take(const SampleBlock& block);

  TimeSpan span() const { return span_; }
  /// No later block can add to it.
  bool is_over() const { return over_; }
  /// It is over, and no sample is lost or missing.
  bool is_whole() const { return over_ && !broken_; }
  const std::vector<float>& samples() const { return samples_; }

 private:
  TimeSpan span_;
  RunTime due_;
  bool over_ = false;
  bool broken_ = false;
  std::vector<float> samples_;
};

using TakeBlock = std::function<void(const SampleBlock&)>;
using TakeClip = std::function<void(std::size_t index, const Clip&)>;

/// Cuts a clip for each span from what `play` gives. The spans are in order, and do not overlap.
void cut_clips(const std::vector<TimeSpan>& spans, const std::function<void(const TakeBlock&)>& play,
               const TakeClip& take);
/// The same from a recording's sound, of which it reads only what it needs.
void cut_clips(const std::vector<TimeSpan>& spans, Recording& recording, const RecordedStream& stream,
               const TakeClip& take);

/// The mask's microphone. Throws InputError if it gave nothing.
RecordedStream mask_sound(Recording& recording);

}  // namespace capnolab
