#pragma once

#include <optional>

#include "ui/console/data/history.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// The newest first when `live`. Returns the time of one that was clicked.
std::optional<RunTime> draw_happenings(Canvas& canvas, Box box, const RunHistory& history, bool live);

}  // namespace capnolab
