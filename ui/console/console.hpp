#pragma once

#include "orchestrator/client/console_order.hpp"

namespace capnolab {

/// Shows the window until it is closed. Throws InputError if what it is told to open cannot be opened.
void run_console(const ConsoleOrder& order);

}  // namespace capnolab
