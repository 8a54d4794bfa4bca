#pragma once

#include "ui/console/data/session.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// Each instrument's state, rate, sample age, clock error and gaps. Returns the height taken.
float draw_instruments(Canvas& canvas, Box box, const Session& session);

}  // namespace capnolab
