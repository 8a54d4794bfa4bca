#pragma once

#include <vector>

#include "agents/run_view.hpp"
#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

/// The half of the preflight that needs the run's processes: instruments, clocks, recorder, safe gas and the
/// signals of the stop rules. A check that is still waiting when its time is up has failed.
/// `signals_due` is absent while people are still going through the checklist and fitting the sensors.
std::vector<Check> check_readiness(const Experiment& experiment, const RunView& view, RunTime now,
                                   RunTime instruments_due, std::optional<RunTime> signals_due);

}  // namespace capnolab
