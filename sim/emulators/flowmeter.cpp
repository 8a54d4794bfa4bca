#include <fmt/core.h>

#include <deque>

#include "sim/emulators/bench.hpp"
#include "sim/emulators/tsi_commands.hpp"
#include "sim/replay.hpp"

namespace capnolab::sim {
namespace {

constexpr std::size_t input_buffer_bytes = 50;
constexpr std::size_t most_unsent = 1'000'000;
constexpr double temperature_c = 22.5;
constexpr double pressure_kpa = 101.3;
constexpr double volumetric_per_standard = (273.15 + temperature_c) / 294.26 * 101.3 / pressure_kpa;

/// A TSI 4040 in the inlet hose, where it sees inspiration only.
///
/// A real meter forgets what nobody asked for. This one keeps it for a while for a client that was keeping
/// requests queued, because in a fast simulation that queue lasts only milliseconds of wall time.
class Flowmeter final : public Emulator {
 public:
  explicit Flowmeter(const Bench& bench)
      : Emulator(Instrument::flowmeter, open_pty(bench.port(Instrument::flowmeter)), bench.options.seed),
        playback_(bench.options.replays, "flow"),
        patience_(bench.options.pace.speed > 1 ? 5 : 0.25) {}

 private:
  struct Burst {
    TsiRequest request;
    bool triggered = false;
    int done = 0;
    Litres volume;
  };

  void measure(const Body& body) override {
    sum_ += std::max(0.0, body.lungs().flow().value);
    ++ticks_;
    while (periods_.take(clock())) {
      if (ticks_ > 0) mean_ = std::exchange(sum_, 0) / std::exchange(ticks_, 0);
      if (burst_) playback_.start(periods_.time());
      double flow = playback_.interpolated(periods_.time()).value_or(mean_ * (1 + 0.01 * random().normal()));
      if (has(FaultKind::sensor_off)) flow = 0;
      if (has(FaultKind::wrong_unit)) flow /= 60;
      if (unsent_.size() == most_unsent) unsent_.pop_front();
      unsent_.push_back(unless_frozen(last_, LitresPerMinute{std::clamp(flow, 0.0, 300.0)}));
      work();
    }
  }

  void hear(char byte) override {
    if (byte == '\n') return;
    if (input_.size() < input_buffer_bytes) {
      input_ += byte;
    } else if (!burst_ && byte == '\r') {
      input_.back() = byte;  // ends an overlong command, which would otherwise block the buffer for good
    }
    if (byte != '\r') return;
    queues_requests_ = queues_requests_ || burst_;
    work();
  }

  void wait(Seconds wall) override {
    if (!burst_) idle_ += wall;
    if (idle_ > patience_) queues_requests_ = false;
  }

  void lose_client() override {
    queues_requests_ = false;
    unsent_.clear();
  }

  void lose_power() override {
    burst_.reset();
    input_.clear();
  }

  void work() {
    while (burst_ ? !unsent_.empty() : input_.find('\r') != std::string::npos) {
      if (burst_) {
        report(*burst_, unsent_.front());
        previous_ = unsent_.front();
        unsent_.pop_front();
      } else {
        const std::string command = input_.substr(0, input_.find('\r'));
        input_.erase(0, command.size() + 1);
        if (!command.empty()) obey(command);
      }
    }
    if (burst_ || queues_requests_ || unsent_.empty()) return;
    previous_ = unsent_.back();
    unsent_.clear();
  }

  void obey(std::string_view command) override {
    const int period_ms = settings_.period_ms;
    const auto result = interpret_tsi(command, settings_);
    if (const auto* request = std::get_if<TsiRequest>(&result)) {
      burst_ = Burst{*request, !settings_.begin};
      idle_ = Seconds(0);
      send(request->mode == 'B' ? std::string_view("\0", 1) : "OK\r\n");
    } else {
      send(std::get<std::string>(result));
    }
    if (settings_.period_ms == period_ms) return;
    periods_ = Metronome(clock(), std::chrono::milliseconds(settings_.period_ms));
    unsent_.clear();
  }

  void report(Burst& burst, LitresPerMinute standard) {
    burst.triggered = burst.triggered || (settings_.begin && settings_.begin->crossed(previous_, standard));
    if (!burst.triggered) return;
    const TsiRequest& request = burst.request;
    const bool binary = request.mode == 'B';
    const bool last =
        ++burst.done == request.samples || (settings_.end && settings_.end->crossed(previous_, standard));
    const double flow = standard.value * (settings_.volumetric ? volumetric_per_standard : 1);
    burst.volume.value += flow / 60 * periods_.period().count();

    std::string bytes;
    const auto put = [&](double value, int decimals) {
      if (!binary) {
        bytes += fmt::format("{:.{}f},", value, decimals);
        return;
      }
      const auto word = std::min(std::lround(100 * value), 0xFFFEL);
      bytes += {static_cast<char>(word >> 8), static_cast<char>(word & 0xFF)};
    };
    if (request.flow) put(flow, 2);
    if (request.temperature) put(temperature_c, 2);
    if (request.pressure) put(pressure_kpa, 2);
    if (request.volume && last) put(burst.volume.value, 3);
    if (binary && last) bytes += "\xFF\xFF";
    if (!binary && (last || request.mode == 'C')) bytes.replace(bytes.size() - 1, 1, "\r\n");
    send(bytes);
    if (last) burst_.reset();
  }

  Playback playback_;
  TsiSettings settings_;
  std::string input_;
  std::optional<Burst> burst_;

  Metronome periods_{Seconds(0), std::chrono::milliseconds(settings_.period_ms)};
  double sum_ = 0;
  int ticks_ = 0;
  double mean_ = 0;
  std::optional<LitresPerMinute> last_;
  LitresPerMinute previous_;
  std::deque<LitresPerMinute> unsent_;

  bool queues_requests_ = false;
  Seconds idle_{0};  // wall time, as is the next
  Seconds patience_;
};

}  // namespace

Installed install_flowmeter(const Bench& bench) {
  return {std::make_unique<Flowmeter>(bench),
          "driver: tsi-4040\noptional: true\nport: " + yaml_path(bench.port(Instrument::flowmeter))};
}

}  // namespace capnolab::sim
