#pragma once

#include <optional>
#include <string>

#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

/// The processes between a sensor and the blender, in rising order of priority.
enum class Urgency { sensor = 1, schedule, monitor, blender };

/// Nothing for a process that may wait its turn. In a sped-up simulation all may, or they would starve the
/// simulator.
std::optional<Urgency> urgency_of(const std::string& name, const Experiment& experiment);

/// Puts this process's threads ahead of all ordinary ones, if the system allows. Should one of them then work
/// for a fifth of a second without a pause, they all lose that for good, so that a flood or a bug cannot hold
/// a core.
bool take_real_time_priority(Urgency urgency);

/// Keeps this process out of swap, and its program in memory, if the system allows.
bool lock_memory();

}  // namespace capnolab
