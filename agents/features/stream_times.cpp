#include "agents/features/stream_times.hpp"

#include <cmath>

namespace capnolab {

bool StreamTimes::follows_on(const Message& block) const {
  const Header& header = block.header;
  return !landmarks_.empty() && header.epoch == epoch_ && header.index == next_index_ &&
         (header.flags & Header::after_break) == 0;
}

void StreamTimes::take(const Message& block) {
  if (!follows_on(block)) {
    taken_ = 0;
    landmarks_.clear();
  }
  epoch_ = block.header.epoch;
  next_index_ = block.header.index + block.frames();
  landmarks_.push_back({taken_, block.time(), block.header.period_ns});
  while (block.time() - landmarks_.front().time > 2min) landmarks_.pop_front();
  taken_ += static_cast<double>(block.frames());
}

RunTime StreamTimes::at(Seconds time) const {
  const double sample = time.count() * rate_.value;
  auto block = landmarks_.rbegin();
  while (block->sample > sample && std::next(block) != landmarks_.rend()) ++block;
  // A block's own period may be catching up with its clock, and holds for that block alone.
  const double period_ns = sample < block->sample ? 1e9 / rate_.value : block->period_ns;
  return block->time + Duration(std::llround((sample - block->sample) * period_ns));
}

}  // namespace capnolab
