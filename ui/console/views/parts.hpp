#pragma once

#include <optional>
#include <vector>

#include "ui/console/data/session.hpp"
#include "ui/console/drawing/chart.hpp"
#include "ui/console/drawing/widgets.hpp"

// What more than one view shows.
namespace capnolab {

/// The protocol as planned, with exposures rising to their CO2 level. `run` adds the present position.
void draw_timeline(Canvas& canvas, Box box, const Protocol& protocol, const RunStatus* run);

/// Each instrument's state, rate, sample age, clock error and gaps. Returns the height taken.
float draw_instruments(Canvas& canvas, Box box, const Session& session);

/// The newest first when `live`. Returns the time of one that was clicked.
std::optional<RunTime> draw_happenings(Canvas& canvas, Box box, const RunHistory& history, bool live);

/// One channel of one stream, and how to chart it.
struct Plot {
  const Track* track = nullptr;
  Chart chart;
};

/// A plot of every stream that the history has, whatever the rig. Those under a rule come first, then the
/// gas.
std::vector<Plot> plots_of(const RunHistory& history, const Protocol* protocol);

}  // namespace capnolab
