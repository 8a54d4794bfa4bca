#include "core/memory.hpp"

#include <malloc.h>

namespace capnolab {

void keep_freed_memory() {
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  mallopt(M_MMAP_THRESHOLD, 1 << 20);  // which stops adapting once the other is set
  mallopt(M_ARENA_MAX, 1);  // malloc_trim shortens no other arena, and ZeroMQ's thread would have its own
}

void return_freed_memory() { malloc_trim(0); }

}  // namespace capnolab
