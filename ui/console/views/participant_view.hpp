#pragma once

#include "ui/console/data/task_link.hpp"
#include "ui/console/platform/window.hpp"
#include "ui/console/views/drill_view.hpp"
#include "ui/console/views/pain_form.hpp"

namespace capnolab {

/// Instructions, tasks, a countdown and the stop key. It shows no gas, no signal and no step's name.
/// True while a timed task is on.
bool draw_participant_view(Canvas& canvas, Box box, const Presses& presses, Session& session, TaskLink& tasks,
                           PainForm& pain, DrillView& drills);

}  // namespace capnolab
