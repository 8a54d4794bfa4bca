// Three acoustic sensors, as the channels of a sound card or of a DAQ.

#include <fmt/core.h>

#include <array>

#include "sim/body/heart_signals.hpp"
#include "sim/emulators/dataq.hpp"

namespace capnolab::sim {
namespace {

constexpr Hertz rate{2000};
constexpr std::array stream_names{"neck_sound", "wrist_sound", "chest_sound"};

std::array<SkinSound, 3> sensors_of(const Bench& bench) {
  const auto seed = bench.options.seed;
  return {SkinSound(Site::neck, seed), SkinSound(Site::wrist, seed), SkinSound(Site::chest, seed)};
}

class SoundCard final : public Emulator {
 public:
  explicit SoundCard(const Bench& bench)
      : Emulator(Instrument::body_sounds,
                 open_fifo(bench.port(Instrument::body_sounds),
                           static_cast<std::size_t>(6 * rate.value *
                                                    to_seconds(bench.options.pace.at_least(10s, 5s)))),
                 bench.options.seed),
        sensors_(sensors_of(bench)) {}

 private:
  void measure(const Body& body) override {
    std::string block;
    while (frames_.take(clock())) {
      if (!outlet().has_client()) continue;
      for (std::size_t i = 0; i < sensors_.size(); ++i) {
        if (!has(FaultKind::frozen))
          levels_.at(i) = sensors_.at(i).next(body, clock() - frames_.time(), !has(FaultKind::sensor_off));
        append_int16(block, 32768 * levels_.at(i));
      }
    }
    send(block);
  }

  std::array<SkinSound, 3> sensors_;
  std::array<double, 3> levels_{};
  Metronome frames_{Seconds(0), Seconds(1 / rate.value)};
};

/// Full scale is 4 V.
class Preamplifiers final : public Dataq {
 public:
  explicit Preamplifiers(const Bench& bench)
      : Dataq(bench, Instrument::body_sounds, ""), sensors_(sensors_of(bench)) {}

 private:
  void sense(const Body& body) override { body_ = &body; }

  Volts output(const Playback& /*playback*/, Seconds time) override {
    for (std::size_t i = 0; i < sensors_.size() && !has(FaultKind::frozen); ++i)
      levels_.at(i) = {4 * sensors_.at(i).next(*body_, clock() - time, !has(FaultKind::sensor_off))};
    return levels_[0];
  }

  Volts other_input(int input) override { return input < std::ssize(levels_) ? levels_.at(input) : Volts{}; }

  const Body* body_ = nullptr;
  std::array<SkinSound, 3> sensors_;
  std::array<Volts, 3> levels_{};
};

std::string acoustic_section(std::string_view motion_level) {
  return fmt::format(
      "acoustic:\n"
      "  sensors:\n"
      "    neck_sound: {{hears: pulse, motion_above: {0}}}\n"
      "    wrist_sound: {{hears: pulse, motion_above: {0}}}\n"
      "    chest_sound: {{hears: heart-sounds, motion_above: {0}}}\n"
      "  transit: {{from: neck_sound, to: wrist_sound}}\n",
      motion_level);
}

}  // namespace

Installed install_body_audio(const Bench& bench) {
  return {std::make_unique<SoundCard>(bench),
          fmt::format("driver: microphone\nrate: 2 kHz\noptional: true\nchannels: [{}, {}, {}]\npipe: {}",
                      stream_names[0], stream_names[1], stream_names[2],
                      yaml_path(bench.port(Instrument::body_sounds))),
          acoustic_section("-20 dBFS")};
}

Installed install_body_daq(const Bench& bench) {
  std::string entry = "optional: true\n" + daq_entry(bench.port(Instrument::body_sounds), "2 kHz");
  for (int input = 0; input < std::ssize(stream_names); ++input)
    entry +=
        channel_entry(input, stream_names.at(input), "{signal: 0 V, value: 0 V}, {signal: 1 V, value: 1 V}");
  return {std::make_unique<Preamplifiers>(bench), entry, acoustic_section("0.4 V")};
}

}  // namespace capnolab::sim
