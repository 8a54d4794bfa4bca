// A 32-channel cap, as NIC serves it: nanovolts, a marker and a time stamp, low byte first.

#include <fmt/core.h>

#include "core/text.hpp"
#include "sim/body/scalp.hpp"
#include "sim/emulators/bench.hpp"

namespace capnolab::sim {
namespace {

constexpr Hertz nic_rate{500};
constexpr auto cap = std::to_array<std::string_view>(
    {"P7",  "T7",   "CP5", "FC5", "F7",  "F3",  "C3", "P3",  "FC1", "CP1",  "Pz",
     "PO4", "O2",   "Oz",  "O1",  "ECG", "CP2", "Cz", "FC2", "Fz",  "VEOG", "Fp1",
     "Fp2", "HEOG", "P8",  "T8",  "CP6", "FC6", "F8", "F4",  "C4",  "P4"});
constexpr double rail_microvolts = 4e5;

void append_word(std::string& bytes, std::int64_t value, unsigned size) {
  for (unsigned i = 0; i < size; ++i)
    bytes += static_cast<char>(static_cast<std::uint64_t>(value) >> (8 * i));
}

class NicServer final : public Emulator {
 public:
  NicServer(const Bench& bench, int& port)
      : Emulator(Instrument::eeg, open_tcp_server(64U << 20U, port), bench.options.seed),
        scalp_(cap, nic_rate, bench.options.seed) {}

 private:
  void measure(const Body& body) override {
    while (samples_.take(clock())) {
      std::vector<double> frame = unless_frozen(last_, scalp_.next(body, clock() - samples_.time()));
      if (has(FaultKind::sensor_off)) {
        // One electrode has come off, and one has dried out.
        frame[1] = rail_microvolts;
        frame[7] += 300 * random().normal();
      }
      std::string bytes;
      for (const double microvolts : frame) append_word(bytes, std::llround(1000 * microvolts), 4);
      append_word(bytes, 0, 4);
      append_word(bytes, 1'700'000'000'000 + std::llround(1000 * samples_.time().count()), 8);
      send(bytes);
    }
  }

  Scalp scalp_;
  Metronome samples_{Seconds(0), Seconds(1 / nic_rate.value)};
  std::optional<std::vector<double>> last_;
};

}  // namespace

Installed install_nic(const Bench& bench) {
  int port = 0;
  auto server = std::make_unique<NicServer>(bench, port);
  return {std::move(server),
          fmt::format("driver: nic\noptional: true\nhost: 127.0.0.1\nport: {}\nmarkers: true\ntimestamps: "
                      "true\nelectrodes: [{}]",
                      port, join({cap.begin(), cap.end()}, ", ")),
          "mains: 50 Hz\n"};
}

}  // namespace capnolab::sim
