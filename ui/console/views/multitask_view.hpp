#pragma once

#include "orchestrator/tasks/performance.hpp"
#include "ui/console/platform/window.hpp"

namespace capnolab {

/// Takes this frame's keys and pointer into the round, and draws it.
void play_multitask(Canvas& canvas, Box box, const Presses& presses, Performance& round, Duration elapsed,
                    RunTime now);

}  // namespace capnolab
