#pragma once

#include <string>
#include <vector>

#include "orchestrator/client/live_run.hpp"

namespace capnolab {

/// Colour only ever repeats what the words say.
enum class Tone { plain, strong, faint, caution, danger };

struct ScreenLine {
  std::string text;
  Tone tone = Tone::plain;
};

/// The state of a run as lines of at most `width` characters, the most urgent first.
std::vector<ScreenLine> draw_screen(const LiveRun& live, std::size_t width);

/// The same in one line, for a log.
std::string draw_status_line(const LiveRun& live);

}  // namespace capnolab
