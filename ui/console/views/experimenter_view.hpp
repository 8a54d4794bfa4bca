#pragma once

#include "ui/console/views/dialogs.hpp"
#include "ui/console/views/heart_panel.hpp"

namespace capnolab {

/// The protocol's progress, live waveforms, whole-run trends, the instruments, and the controls.
void draw_experimenter_view(Canvas& canvas, Box box, Session& session, Dialogs& dialogs,
                            PoincarePanel& poincare);

/// The timeline, the present step and what it waits for.
void draw_progress(Canvas& canvas, Box box, Session& session, Dialogs& dialogs);

/// The two chart panels alone, which need no live run. `value_of` gives what to print beside a title.
void draw_live_charts(Canvas& canvas, Box box, const RunHistory& history, const Protocol& protocol,
                      const std::deque<SpectrumAt>& spectra, RunTime now, Duration still_to_run,
                      const std::function<double(const Track&)>& value_of);

}  // namespace capnolab
