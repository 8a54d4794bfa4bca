#include "ui/cli/terminal/dialogue.hpp"

#include <poll.h>
#include <unistd.h>

#include <cstdio>
#include <utility>

#include "core/signals.hpp"
#include "core/text.hpp"

namespace capnolab {

void Dialogue::tell(const std::string& text) {
  for (const auto line : split(text, '\n')) std::fputs((printable(line) + "\n").c_str(), stdout);
  std::fflush(stdout);
}

std::string Dialogue::ask(const std::string& question) {
  tell(question);
  for (;;) {
    if (const auto line = read_line(200)) return std::string(trim(*line));
  }
}

void Dialogue::throw_if_interrupted() const {
  if (stop_signals() > 0) throw std::runtime_error(work_ + " was interrupted");
}

std::optional<std::string> Dialogue::read_line(int timeout_ms) {
  for (pollfd wish{STDIN_FILENO, POLLIN, 0}; stop_signals() == 0 && poll(&wish, 1, timeout_ms) > 0;) {
    char letter = 0;
    if (read(STDIN_FILENO, &letter, 1) != 1)
      throw std::runtime_error(work_ + " was cut short: its input has ended");
    if (letter == '\n') return std::exchange(line_, {});
    line_ += letter;
  }
  throw_if_interrupted();
  return std::nullopt;
}

}  // namespace capnolab
