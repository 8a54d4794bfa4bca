#pragma once

namespace capnolab {

/// Queues swell and drain by megabytes. Memory that went back to the kernel each time would fault in anew.
void keep_freed_memory();

/// Gives back what has been kept, so that one swelling does not set a process's size for the rest of a run.
void return_freed_memory();

}  // namespace capnolab
