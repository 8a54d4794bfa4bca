#pragma once

#include "core/bus/status_messages.hpp"
#include "orchestrator/protocol/protocol.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// The protocol as planned, with exposures rising to their CO2 level. `run` adds the present position.
void draw_timeline(Canvas& canvas, Box box, const Protocol& protocol, const RunStatus* run);

}  // namespace capnolab
