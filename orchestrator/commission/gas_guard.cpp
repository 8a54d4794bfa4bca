#include "orchestrator/commission/gas_guard.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

#include "core/bus/agent_messages.hpp"
#include "core/error.hpp"
#include "orchestrator/commission/bench.hpp"

namespace capnolab {
namespace {

void stand_guard(const Rig& rig, int from_parent, int parent) {
  char word = '0';
  while (true) {
    pollfd wish{from_parent, POLLIN, 0};
    const int ready = poll(&wish, 1, word == '1' ? 2000 : -1);
    if (ready < 0) continue;
    // A stalled parent still holds the port.
    if (ready == 0) kill(parent, SIGKILL);
    if (ready == 0 || read(from_parent, &word, 1) == 0) break;
  }
  if (word != '1') return;
  Bench bench(*rig.instrument(process::blender), rig.pace);
  if (bench.serve_until(10s, [&] { return bench.gas() && bench.gas()->command_read_back; })) return;
  std::fputs("The blender does not confirm the safe gas, so CO2 may be flowing: SHUT THE CO2 BY HAND.\n",
             stderr);
}

}  // namespace

GasGuard::GasGuard(const Rig& rig) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK) != 0) throw_errno("cannot make a pipe");
  const Descriptor reading_end(ends[0]);
  pipe_ = Descriptor(ends[1]);
  const int parent = getpid();
  pid_ = fork();
  if (pid_ < 0) throw_errno("cannot start the gas guard");
  if (pid_ > 0) return;
  pipe_ = Descriptor();
  setsid();
  stand_guard(rig, reading_end.get(), parent);
  _exit(0);
}

GasGuard::~GasGuard() {
  pipe_ = Descriptor();
  waitpid(pid_, nullptr, 0);
}

void GasGuard::report(bool co2_may_be_on) { std::ignore = write(pipe_.get(), co2_may_be_on ? "1" : "0", 1); }

}  // namespace capnolab
