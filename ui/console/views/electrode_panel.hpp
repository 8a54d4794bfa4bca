#pragma once

#include "ui/console/data/history.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

bool has_electrodes(const RunHistory& history);

/// The head from above, with the contact of each electrode as of `time`.
void draw_electrodes(Canvas& canvas, Box box, const RunHistory& history, RunTime time);

}  // namespace capnolab
