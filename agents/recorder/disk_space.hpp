#pragma once

#include <optional>

#include "core/bus/agent_messages.hpp"
#include "core/files.hpp"

namespace capnolab {

/// For this user, on the disk that holds `path` or will hold it. `missing` if that cannot be learnt.
double free_bytes(const Path& path);

/// What a run of `length` needs free at its start.
double bytes_needed(double bytes_per_second, Duration length);

/// A warning while there is still time to make room, then the end of the run while its recovery still fits.
std::optional<Trouble> judge_disk(double free, double bytes_per_second);

}  // namespace capnolab
