#include "sim/outlets/outlet.hpp"

#include <unistd.h>

namespace capnolab::sim {

void Outlet::send(std::string_view bytes) {
  if (listening() && queue_.size() - written_ + bytes.size() <= capacity_) queue_ += bytes;
}

void Outlet::flush() {
  while (written_ < queue_.size()) {
    const auto count = write(sink(), queue_.data() + written_, queue_.size() - written_);
    if (count <= 0) break;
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
