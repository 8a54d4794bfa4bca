#pragma once

#include <memory>

#include "core/files.hpp"
#include "drivers/link.hpp"

namespace capnolab {

/// A named pipe (FIFO) that another program writes. What is already in it at opening is old, and is dropped.
std::shared_ptr<const LinkAddress> pipe_address(const Path& path);

}  // namespace capnolab
