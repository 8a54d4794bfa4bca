#pragma once

#include "ui/console/data/session.hpp"
#include "ui/console/drawing/canvas.hpp"

// The strip across the top of every operator's view. No dialog ever covers it.
namespace capnolab {

/// Whether the safe gas is confirmed, or else what is flowing.
void draw_gas_state(Canvas& canvas, Box box, const Session& session);
void draw_abort_button(Canvas& canvas, Box box, const Session& session);
/// How the run ended, or its most urgent alarm, with the buttons that answer alarms.
void draw_banner(Canvas& canvas, Box box, Session& session);
/// Covers `box` with the news. `sounding` is cleared by its button; returns whether to leave for the
/// recording.
bool draw_link_lost(Canvas& canvas, Box box, const Session& session, bool& sounding);

}  // namespace capnolab
