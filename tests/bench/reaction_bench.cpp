// reaction_bench SIMULATOR_PORTS OWN_PORTS STOPS
// Sits in the cables of the simulator's skin monitor and blender. Each time that a run has turned the CO2 on,
// it sends a reading beyond the limit, and times the command for air.
#include <fcntl.h>
#include <poll.h>
#include <sched.h>

#include <array>
#include <random>

#include "core/error.hpp"
#include "drivers/links/serial.hpp"
#include "sim/outlets/outlet.hpp"
#include "tests/bench/timing.hpp"

namespace capnolab {
namespace {

constexpr std::string_view beyond_the_limit = "PCO2=080.0 PO2=080.0 UNIT=mmHg TEMP=43.0 STATE=MEASURING\r\n";

struct Cable {
  Cable(const Path& simulator_ports, const Path& own_ports, const char* name)
      : instrument(open_serial_port(simulator_ports / name, {})), run(sim::open_pty(own_ports / name)) {}

  void send_to_run(std::string_view bytes) const {
    run->send(bytes);
    run->flush();
  }

  std::unique_ptr<Link> instrument;
  std::unique_ptr<sim::Outlet> run;
};

/// In seconds. Each includes the kernel's passing of the bytes through both pseudo-terminals.
std::vector<double> reactions(const Path& simulator_ports, const Path& own_ports, std::size_t stops) {
  const Cable monitor(simulator_ports, own_ports, "tcm");
  const Cable blender(simulator_ports, own_ports, "blender");
  // A port's hardware would not wait for a busy processor either.
  const sched_param priority{10};
  sched_setscheduler(0, SCHED_FIFO, &priority);

  std::mt19937 random(1);
  std::vector<double> found;
  double due = missing;
  double sent = missing;
  bool between_lines = false;
  while (found.size() < stops) {
    std::array<pollfd, 4> ports{{{monitor.instrument->descriptor(), POLLIN},
                                 {monitor.run->descriptor(), POLLIN},
                                 {blender.instrument->descriptor(), POLLIN},
                                 {blender.run->descriptor(), POLLIN}}};
    poll(ports.data(), ports.size(), 20);
    const std::string command = blender.run->receive();
    const double now = monotonic_s();
    if (command.find("MIX 0.00") != std::string::npos) {
      if (!std::isnan(sent)) found.push_back(now - sent);
      due = sent = missing;
    } else if (command.find("MIX") != std::string::npos) {
      due = now + std::uniform_real_distribution(0.2, 0.4)(random);
    }
    blender.instrument->write(command);
    monitor.instrument->write(monitor.run->receive());
    blender.send_to_run(blender.instrument->read());
    const std::string readings = monitor.instrument->read();
    monitor.send_to_run(readings);
    if (!readings.empty()) between_lines = readings.back() == '\n';
    if (now >= due && between_lines) {
      due = missing;
      sent = monotonic_s();
      monitor.send_to_run(beyond_the_limit);
    }
  }
  return found;
}

}  // namespace
}  // namespace capnolab

int main(int count, char** given) {
  return capnolab::run_benchmark(count, given, [](const capnolab::Words& words) {
    capnolab::print_values(capnolab::reactions(words.at(0), words.at(1), std::stoul(words.at(2))));
  });
}
