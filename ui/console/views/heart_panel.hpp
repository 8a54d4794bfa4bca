#pragma once

#include "ui/console/data/history.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

bool has_beats(const RunHistory& history);

/// The Poincaré plot of the minute up to `until`.
void draw_poincare(Canvas& canvas, Box box, const RunHistory& history, RunTime until);

/// Why each heart rate that is withheld at present is so.
std::vector<std::string> withheld_signals(const RunHistory& history);

}  // namespace capnolab
