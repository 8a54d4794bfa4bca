#include <fmt/core.h>

#include <cmath>

#include "sim/emulators/bench.hpp"

namespace capnolab::sim {
namespace {

constexpr const char* address = "02:00:00:00:00:01";

/// A chest strap that reports skin contact. Once a second it sends the intervals that have ended.
class Strap final : public Emulator {
 public:
  explicit Strap(const Bench& bench)
      : Emulator(Instrument::strap, open_bluez(bench.port(Instrument::strap), address), bench.options.seed) {}

 private:
  void measure(const Body& body) override {
    const Heart& heart = body.heart();
    if (heart.since_beat() < std::exchange(since_beat_, heart.since_beat()))
      append_int16(intervals_, 1024 * heart.last_interval().count());
    while (seconds_.take(clock())) {
      const bool off = has(FaultKind::sensor_off);
      const std::string intervals = off || has(FaultKind::frozen) ? "" : intervals_;
      intervals_.clear();
      const auto bpm =
          static_cast<char>(unless_frozen(last_rate_, off ? 0 : std::lround(60 * heart.rate().value)));
      const char flags = off ? '\x04' : intervals.empty() ? '\x06' : '\x16';
      send(std::string{static_cast<char>(2 + intervals.size()), flags, bpm} + intervals);
    }
  }

  Metronome seconds_{Seconds(0), Seconds(1)};
  Seconds since_beat_{};
  std::string intervals_;
  std::optional<long> last_rate_;
};

}  // namespace

Installed install_strap(const Bench& bench) {
  return {std::make_unique<Strap>(bench),
          fmt::format("driver: heart-strap\noptional: true\naddress: '{}'\nbus: {}", address,
                      yaml_path(bench.port(Instrument::strap)))};
}

}  // namespace capnolab::sim
