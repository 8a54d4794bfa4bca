// Preloaded, it makes the computer seem to have slept for a minute, once the file SLEPT_MARK exists.
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>
#include <ctime>

extern "C" int clock_gettime(clockid_t clock, timespec* time) noexcept {
  const auto status = static_cast<int>(syscall(SYS_clock_gettime, clock, time));
  const char* mark = clock == CLOCK_BOOTTIME ? std::getenv("SLEPT_MARK") : nullptr;
  if (mark != nullptr && access(mark, F_OK) == 0) time->tv_sec += 60;
  return status;
}
