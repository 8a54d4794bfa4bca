#pragma once

#include <memory>

#include "core/files.hpp"
#include "drivers/link.hpp"

namespace capnolab {

/// A named pipe (FIFO) that another program writes. What is already in it at opening is old, and is dropped,
/// in whole frames of `frame_bytes`.
std::shared_ptr<const LinkAddress> pipe_address(const Path& path, std::size_t frame_bytes = 1);

}  // namespace capnolab
