#include "sim/outlets/outlet.hpp"

#include <unistd.h>

#include <algorithm>

namespace capnolab::sim {

void Outlet::send(std::string_view bytes) {
  if (listening() && queue_.size() - written_ + bytes.size() <= capacity_) queue_ += bytes;
}

std::size_t Outlet::hand_over(std::string_view bytes) {
  return std::max<ssize_t>(0, write(sink(), bytes.data(), bytes.size()));
}

void Outlet::flush() {
  while (written_ < queue_.size()) {
    const std::size_t count = hand_over(std::string_view(queue_).substr(written_));
    if (count == 0) break;
    written_ += count;
  }
  // Megabytes of audio can wait here, so they are not moved up after every write.
  if (written_ > queue_.size() / 2) {
    queue_.erase(0, written_);
    written_ = 0;
  }
}

void Outlet::forget_queue() {
  queue_.clear();
  written_ = 0;
}

}  // namespace capnolab::sim
