// An ECG, through an amplifier and a DAQ, or through a Cyton, which may carry EEG too.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "sim/body/heart_signals.hpp"
#include "sim/body/scalp.hpp"
#include "sim/emulators/dataq.hpp"

namespace capnolab::sim {
namespace {

/// With mains hum, and muscle noise that grows with movement. A replay is in mV, and gets neither.
Volts at_electrodes(const Body& body, const Playback& playback, Seconds time, Seconds ago, Random& random) {
  if (const auto replayed = playback.interpolated(time)) return {*replayed / 1000};
  return ecg_of(body, ago) + Volts{2e-5 * std::sin(2 * std::numbers::pi * 50 * time.count()) +
                                   (body.is_moving() ? 5e-5 : 8e-6) * random.normal()};
}

/// On inputs 2 to 8.
constexpr auto headband = std::to_array<std::string_view>({"Fp1", "Fp2", "F3", "F4", "Cz", "O1", "O2"});

/// Firmware 3, with the chest leads on input 1.
class Cyton final : public Emulator {
 public:
  Cyton(const Bench& bench, Instrument role)
      : Emulator(role, open_pty(bench.port(role)), bench.options.seed),
        playback_(bench.options.replays, "ecg") {
    if (role == Instrument::eeg) scalp_.emplace(headband, Hertz{250}, bench.options.seed);
  }

 private:
  void hear(char byte) override {
    if (!setting_.empty() || byte == 'x') return hear_setting(byte);
    if (byte == 'b' && !packets_) packets_.emplace(clock(), Seconds(1.0 / 250));
    if (byte == 's' || byte == 'v') packets_.reset();
    if (byte == '1') powered_ = false;
    if (byte != 'v' && byte != 'd') return;
    powered_ = true;
    gain_ = 24;
    reply(byte == 'd' ? "updating channel settings to default"
                      : "OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\nLIS3DH Device ID: "
                        "0x33\nFirmware: v3.1.2\n");
  }

  void hear_setting(char byte) {
    setting_ += byte;
    if (byte != 'X' && setting_.size() < 9) return;
    const std::string command = std::exchange(setting_, {});
    if (command.size() != 9 || byte != 'X' || command[3] < '0' || command[3] > '6')
      return reply("Failure: Err: wrong channel setting");
    if (command[1] == '1') {
      powered_ = command[2] == '0';
      gain_ = std::array{1, 2, 4, 6, 8, 12, 24}.at(command[3] - '0');
    }
    reply(fmt::format("Success: Channel set for {}", command[1]));
  }

  void reply(const std::string& text) {
    if (!packets_) send(text + "$$$");
  }

  void measure(const Body& body) override {
    constexpr double full_scale = (1 << 23) - 1;
    while (packets_ && packets_->take(clock())) {
      const Seconds time = packets_->time();
      playback_.start(time);
      const Volts signal =
          unless_frozen(last_, at_electrodes(body, playback_, time, clock() - time, random()));
      const bool open = has(FaultKind::sensor_off) || std::isnan(signal.value);
      const double count = !powered_ ? 0
                           : open    ? full_scale
                                     : std::clamp(signal.value * gain_ / 4.5, -1.0, 1.0) * full_scale;
      std::string packet(33, '\0');
      packet[0] = '\xA0';
      packet[1] = static_cast<char>(counter_++);
      for (unsigned i = 0; i < 3; ++i)
        packet[2 + i] = static_cast<char>(static_cast<std::uint32_t>(std::lround(count)) >> (16 - 8 * i));
      if (scalp_) add_head(*scalp_, body, clock() - time, packet);
      packet[32] = '\xC0';
      send(packet);
    }
  }

  void add_head(Scalp& scalp, const Body& body, Seconds ago, std::string& packet) {
    const auto put = [&](std::size_t at, unsigned size, double count) {
      for (unsigned i = 0; i < size; ++i)
        packet[at + i] =
            static_cast<char>(static_cast<std::uint32_t>(std::lround(count)) >> (8 * (size - 1 - i)));
    };
    const std::vector<double>& frame = unless_frozen(last_frame_, scalp.next(body, ago));
    for (std::size_t i = 0; i < frame.size(); ++i)
      put(5 + 3 * i, 3, has(FaultKind::sensor_off) && i == 2 ? 0x7FFFFF : frame[i] / 0.02235174);
    for (std::size_t axis = 0; axis < 3 && counter_ % 10 == 0; ++axis)
      put(26 + 2 * axis, 2, (axis == 2 ? 8000 : 0) + (body.is_moving() ? 800 : 16) * random().normal());
  }

  void lose_power() override { packets_.reset(); }

  Playback playback_;
  std::optional<Metronome> packets_;
  std::optional<Volts> last_;
  std::optional<Scalp> scalp_;
  std::optional<std::vector<double>> last_frame_;
  std::string setting_;
  bool powered_ = true;
  int gain_ = 24;
  std::uint8_t counter_ = 0;
};

/// A gain of 1000. With a lead off it picks up the mains.
class Amplifier final : public Dataq {
 public:
  explicit Amplifier(const Bench& bench) : Dataq(bench, Instrument::ecg, "ecg") {}

 private:
  void sense(const Body& body) override { body_ = &body; }

  Volts output(const Playback& playback, Seconds time) override {
    if (has(FaultKind::sensor_off))
      return {3 * std::sin(2 * std::numbers::pi * 50 * time.count()) + 0.02 * random().normal()};
    return at_electrodes(*body_, playback, time, clock() - time, random()) * 1000;
  }

  const Body* body_ = nullptr;
};

}  // namespace

Installed install_cyton(const Bench& bench) {
  return {std::make_unique<Cyton>(bench, Instrument::ecg),
          "driver: cyton\noptional: true\nchannels: [{input: 1, stream: ecg}]\nport: " +
              yaml_path(bench.port(Instrument::ecg))};
}

Installed install_cyton_eeg(const Bench& bench) {
  std::string entry =
      "driver: cyton\noptional: true\nmotion: true\nport: " + yaml_path(bench.port(Instrument::eeg)) +
      "\nchannels:\n  - {input: 1, stream: ecg}";
  for (std::size_t i = 0; i < headband.size(); ++i)
    entry += fmt::format("\n  - {{input: {}, electrode: {}}}", i + 2, headband.at(i));
  return {std::make_unique<Cyton>(bench, Instrument::eeg), entry, "mains: 50 Hz\n"};
}

Installed install_daq_ecg(const Bench& bench) {
  return {std::make_unique<Amplifier>(bench),
          "optional: true\n" + daq_entry(bench.port(Instrument::ecg), "500 Hz") +
              channel_entry(0, "ecg", "{signal: 0 V, value: 0 mV}, {signal: 1 V, value: 1 mV}")};
}

}  // namespace capnolab::sim
