#pragma once

#include "ui/console/data/session.hpp"
#include "ui/console/platform/window.hpp"

namespace capnolab {

/// Instructions, passages, a countdown and the stop key. It shows no gas, no signal and no step's name.
void draw_participant_view(Canvas& canvas, Box box, const Presses& presses, Session& session);

}  // namespace capnolab
