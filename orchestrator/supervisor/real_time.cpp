#include "orchestrator/supervisor/real_time.hpp"

#include <link.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>

#include "core/bus/agent_messages.hpp"

namespace capnolab {
namespace {

constexpr std::chrono::microseconds longest_burst = 200ms;

/// A signal handler cannot list them for itself. Zero is the calling thread.
std::array<std::atomic<int>, 16> raised_threads;

void give_up_priority(int /*signal*/) {
  const int error = errno;
  const sched_param ordinary{};
  for (const auto& thread : raised_threads) sched_setscheduler(thread, SCHED_OTHER, &ordinary);
  errno = error;
}

/// Raises the soft limit as far as the hard one lets it go.
rlim_t widen(decltype(RLIMIT_RTPRIO) resource) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = limit.rlim_max;
  setrlimit(resource, &limit);
  return limit.rlim_max;
}

/// The code that stops the gas has not run before it is needed, and would have to be read from the disk.
int lock_program(dl_phdr_info* program, std::size_t /*size*/, void* /*data*/) {
  for (const auto& segment : std::span(program->dlpi_phdr, program->dlpi_phnum)) {
    if (segment.p_type != PT_LOAD) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
    mlock(reinterpret_cast<void*>(program->dlpi_addr + segment.p_vaddr), segment.p_filesz);
  }
  return 1;  // the program comes first, and its libraries are locked as they are used
}

}  // namespace

std::optional<Urgency> urgency_of(const std::string& name, const Experiment& experiment) {
  const Rig& rig = experiment.rig;
  if (rig.pace.speed > 1) return std::nullopt;
  if (name == process::blender) return Urgency::blender;
  if (name == process::safety) return Urgency::monitor;
  if (name == process::orchestrator) return Urgency::schedule;
  for (const Rule& rule : experiment.protocol.rules) {
    for (const auto* signal : {rig.stream(rule.signal), rig.stream(rule.differs_from)}) {
      if (!rule.stops || signal == nullptr) continue;
      const auto* origin = rig.origin_of(*signal);
      if (signal->source == name || (origin != nullptr && origin->name == name)) return Urgency::sensor;
    }
  }
  return std::nullopt;
}

bool take_real_time_priority(Urgency urgency) {
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = give_up_priority;
  rlimit burst{};
  getrlimit(RLIMIT_RTTIME, &burst);
  // At a hard limit the kernel would kill the process instead.
  if (burst.rlim_max != RLIM_INFINITY && burst.rlim_max < 2 * static_cast<rlim_t>(longest_burst.count()))
    return false;
  burst.rlim_cur = longest_burst.count();
  if (sigaction(SIGXCPU, &action, nullptr) != 0 || setrlimit(RLIMIT_RTTIME, &burst) != 0) return false;

  widen(RLIMIT_RTPRIO);
  const sched_param priority{static_cast<int>(urgency)};
  std::size_t raised = 0;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task", error)) {
    if (raised == raised_threads.size()) break;
    const int thread = raised_threads.at(raised++) = std::stoi(entry.path().filename());
    // Threads that start later, such as a vendor's library's, are ordinary.
    if (sched_setscheduler(thread, SCHED_RR | SCHED_RESET_ON_FORK, &priority) != 0) return false;
  }
  return raised > 0;
}

bool lock_memory() {
  // Under a tight limit, locking would turn some later allocation into a crash.
  if (widen(RLIMIT_MEMLOCK) < (1U << 30U) && geteuid() != 0) return false;
  if (mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) != 0) return false;
  dl_iterate_phdr(lock_program, nullptr);
  return true;
}

}  // namespace capnolab
