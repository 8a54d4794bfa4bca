#include "sim/body/breath_sound.hpp"
#include "sim/body/voice.hpp"
#include "sim/emulators/bench.hpp"
#include "sim/replay.hpp"

namespace capnolab::sim {
namespace {

constexpr Hertz rate{48000};

std::size_t queue_bytes(Pace pace) {
  const Seconds kept = pace.at_least(10s, 5s);
  return static_cast<std::size_t>(2 * rate.value * kept.count());
}

class Microphone final : public Emulator {
 public:
  explicit Microphone(const Bench& bench)
      : Emulator(Instrument::microphone,
                 open_fifo(bench.port(Instrument::microphone), queue_bytes(bench.options.pace)),
                 bench.options.seed),
        playback_(bench.options.replays, "mask_audio"),
        sound_(rate, bench.options.seed),
        voice_(rate, bench.options.seed) {}

 private:
  void measure(const Body& body) override {
    const auto due = static_cast<std::int64_t>(clock().count() * rate.value);
    if (!outlet().has_client()) next_ = std::max(next_, due);
    if (next_ >= due) return;

    const auto time = [&] { return Seconds(static_cast<double>(next_) / rate.value); };
    playback_.start(time());
    const bool off = has(FaultKind::sensor_off);
    const bool replaying = !off && playback_.interpolated(time());
    voice_.tick(body);
    const bool voiced = !off && voice_.is_sounding();
    // Speech lets the breath out gently.
    const double share = off ? 0 : body.is_reading() && !body.lungs().inspiring() ? 0.15 : 1;
    sound_.set_flow(body.lungs().flow() * share);
    block_.clear();
    for (; next_ < due; ++next_) {
      if (!has(FaultKind::frozen))
        level_ = replaying ? playback_.interpolated(time()).value_or(0)
                           : sound_.next() + (voiced ? voice_.next() : 0);
      append_int16(block_, 32768 * level_);
    }
    send(block_);
  }

  Playback playback_;
  BreathSound sound_;
  Voice voice_;
  std::int64_t next_ = 0;
  double level_ = 0;
  std::string block_;
};

}  // namespace

Installed install_microphone(const Bench& bench) {
  return {std::make_unique<Microphone>(bench), "driver: microphone\nrate: 48 kHz\noptional: true\npipe: " +
                                                   yaml_path(bench.port(Instrument::microphone))};
}

}  // namespace capnolab::sim
