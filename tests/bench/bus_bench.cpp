// bus_bench latency|throughput bare|capnolab|liblsl PATH, where PATH is a folder for sockets, or liblsl
// bus_bench round-trip bare FOLDER
// bus_bench clock liblsl LIBRARY
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstring>
#include <fstream>
#include <thread>

#include "core/error.hpp"
#include "tests/bench/lsl_transport.hpp"
#include "tests/bench/timing.hpp"

namespace capnolab {
namespace {

/// Long enough for the processors to fall idle, as they do between an instrument's readings.
constexpr Duration rest = 10ms;
constexpr std::size_t timed_samples = 200;

/// Runs `work` in a second process, which ends with this one.
void fork_off(const std::function<void()>& work) {
  const int child = fork();
  if (child < 0) throw_errno("cannot fork");
  if (child > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  work();
  _exit(0);
}

/// ZeroMQ does not align what it receives.
double first_of(std::span<const double> block) {
  double value = 0;
  std::memcpy(&value, block.data(), sizeof value);
  return value;
}

Duration send_the_time(const Transport::Send& send) {
  const double now = monotonic_s();
  send({&now, 1});
  return rest;
}

/// In seconds, of blocks that hold the time of their sending.
std::vector<double> delays(Transport& transport) {
  for (int warming = 0; warming < 20; ++warming) transport.receive();
  std::vector<double> found;
  while (found.size() < timed_samples) {
    const double sent = first_of(transport.receive());
    found.push_back(monotonic_s() - sent);
  }
  return found;
}

std::vector<double> round_trips(const Path& folder) {
  const auto out = bare_zeromq(folder / "there");
  const auto back = bare_zeromq(folder / "back");
  fork_off([&] {
    back->keep_sending([&](const Transport::Send& send) {
      send(out->receive());
      return Duration();
    });
  });
  fork_off([&] { out->keep_sending(send_the_time); });
  return delays(*back);
}

/// In values a second. The sender keeps just far enough ahead that the queues neither run dry nor overflow.
double throughput(Transport& transport, BlockShape shape) {
  constexpr double lead = 1000;
  void* shared = mmap(nullptr, sizeof(double), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  auto& received = *new (shared) std::atomic<double>(missing);
  fork_off([&] {
    std::vector<double> block(shape.values(), 0.5);
    transport.keep_sending([&](const Transport::Send& send) {
      do {
        ++block[0];
        send(block);
      } while (block[0] < received + lead);
      return 1ms;
    });
  });
  const auto count_for = [&](Duration length) {
    const HostTime start = HostClock::now();
    double blocks = 0;
    for (; HostClock::now() - start < length; ++blocks) {
      const double number = first_of(transport.receive());
      if (number > received + 1) throw std::runtime_error("a block was lost");
      received = number;
    }
    return blocks * static_cast<double>(shape.values()) / to_seconds(HostClock::now() - start);
  };
  received = first_of(transport.receive());
  count_for(300ms);
  return count_for(1500ms);
}

/// In seconds, with the sender in a time namespace of its own.
std::vector<double> lsl_clock_errors(const Path& library) {
  constexpr int offset_s = 5000;
  if (unshare(CLONE_NEWTIME) != 0) throw_errno("cannot make a time namespace");
  std::ofstream("/proc/self/timens_offsets") << fmt::format("monotonic {} 0\n", offset_s);
  LslTransport transport(library, {});
  fork_off([&] { transport.keep_sending(send_the_time); });
  std::vector<double> errors;
  // It measures afresh every two seconds.
  for (; errors.size() < 15; std::this_thread::sleep_for(2s))
    errors.push_back(std::abs(transport.clock_correction().count() + offset_s));
  return errors;
}

std::vector<double> measure_bus(const std::string& what, const std::string& whose, const Path& path) {
  if (what == "round-trip") return round_trips(path);
  if (what == "clock") return lsl_clock_errors(path);
  const BlockShape shape = what == "throughput" ? BlockShape{32, 100} : BlockShape{};
  const auto transport = whose == "bare"       ? bare_zeromq(path / "bare")
                         : whose == "capnolab" ? capnolab_bus(path, shape)
                                               : std::make_unique<LslTransport>(path, shape);
  if (what == "throughput") return {throughput(*transport, shape)};
  fork_off([&] { transport->keep_sending(send_the_time); });
  return delays(*transport);
}

}  // namespace
}  // namespace capnolab

int main(int count, char** given) {
  return capnolab::run_benchmark(count, given, [](const capnolab::Words& words) {
    capnolab::print_values(capnolab::measure_bus(words.at(0), words.at(1), words.at(2)));
  });
}
