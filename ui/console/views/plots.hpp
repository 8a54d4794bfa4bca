#pragma once

#include <vector>

#include "orchestrator/protocol/protocol.hpp"
#include "ui/console/data/history.hpp"
#include "ui/console/drawing/chart.hpp"

namespace capnolab {

/// One channel of one stream, and how to chart it.
struct Plot {
  const Track* track = nullptr;
  Chart chart;
};

/// A plot of every stream that the history has, whatever the rig. Those under a rule come first, then the
/// gas.
std::vector<Plot> plots_of(const RunHistory& history, const Protocol* protocol);

}  // namespace capnolab
