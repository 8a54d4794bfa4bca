#pragma once

#include <chrono>
#include <vector>

#include "core/bus/status_messages.hpp"
#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

/// The half of the preflight that needs nothing running: the output folder, disk space and calibrations.
std::vector<Check> inspect(const Experiment& experiment, const Path& recording,
                           std::chrono::system_clock::time_point now);

/// A warning if a step's flow is under half of the rig's safe flow, and otherwise nothing.
std::optional<Check> check_flow(const Experiment& experiment);

/// A failure if a task's program cannot be found or a picture read, and otherwise nothing.
std::vector<Check> check_task_files(const Protocol& protocol);

}  // namespace capnolab
