#include "ui/cli/terminal/progress_line.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "core/signals.hpp"

namespace capnolab {

ProgressLine::ProgressLine(std::string work)
    : work_(std::move(work)), on_terminal_(isatty(STDERR_FILENO) != 0) {
  catch_stop_signals();
}

ProgressLine::~ProgressLine() {
  if (shown_ && on_terminal_) std::fputs("\r\x1b[K", stderr);
}

void ProgressLine::show(double share) {
  if (stop_signals() > 0) throw std::runtime_error("interrupted, and nothing was written");
  if (HostClock::now() < next_) return;
  next_ = HostClock::now() + (on_terminal_ ? 200ms : 5000ms);
  shown_ = true;
  const std::string line = fmt::format("{}: {:.0f} %", work_, 100 * std::clamp(share, 0.0, 1.0));
  std::fputs((on_terminal_ ? "\r" + line : line + "\n").c_str(), stderr);
}

}  // namespace capnolab
