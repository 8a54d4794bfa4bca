#pragma once

#include "ui/console/data/session.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// Large numbers, every rule against its limit, and the alarms. All of it is the safety monitor's own word.
void draw_safety_view(Canvas& canvas, Box box, Session& session);

}  // namespace capnolab
