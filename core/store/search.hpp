#pragma once

#include <vector>

#include "core/files.hpp"

namespace capnolab {

bool is_recording(const Path& folder);

/// The recordings in a folder and up to two levels of folders below it, in order of path.
/// Throws InputError if there are none.
std::vector<Path> find_recordings(const Path& top);

}  // namespace capnolab
