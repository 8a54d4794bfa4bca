// The instruments that are read as a voltage, each through a DAQ of its own.

#include <fmt/core.h>

#include "sim/emulators/dataq.hpp"

namespace capnolab::sim {
namespace {

/// A CD-3A that draws gas from the mask through a sample line.
class Analyzer final : public Dataq {
 public:
  explicit Analyzer(const Bench& bench) : Dataq(bench, Instrument::analyzer, "co2") {}

 private:
  void sense(const Body& body) override {
    Percent& slot = sample_line_.at(oldest_);
    cell_.value = follow(cell_.value, slot.value, Body::tick, Seconds(0.06));
    slot = body.lungs().mask_co2();
    oldest_ = (oldest_ + 1) % sample_line_.size();
  }

  Volts output(const Playback& playback, Seconds time) override {
    const double noise = 0.006 * random().normal();
    double percent = playback.interpolated(time).value_or(cell_.value + noise);
    if (has(FaultKind::sensor_off)) percent = noise;  // the line draws room air
    if (has(FaultKind::wrong_unit)) percent *= standard_pressure.value / 100;
    return {0.02 + 0.5 * percent};
  }

  std::array<Percent, 60> sample_line_{};  // 0.3 s of ticks
  std::size_t oldest_ = 0;
  Percent cell_;
};

class AnalogTcm final : public Dataq {
 public:
  explicit AnalogTcm(const Bench& bench) : Dataq(bench, Instrument::tcm, "tcpco2") {}

 private:
  void sense(const Body& body) override { tcpco2_ = body.vitals().tcpco2; }

  Volts output(const Playback& playback, Seconds time) override {
    const double mmhg = has(FaultKind::sensor_off) ? 0.3 : playback.held(time).value_or(tcpco2_.value);
    return {mmhg * (has(FaultKind::wrong_unit) ? kpa_per_mmhg : 1) / 200};
  }

  MmHg tcpco2_;
};

std::string rig_entry(const Path& port, std::string_view rate, std::string_view stream,
                      std::string_view points) {
  const auto made = format_utc(std::chrono::system_clock::now());
  return fmt::format(
      "driver: dataq\n"
      "model: DI-2108\n"
      "port: {}\n"
      "rate: {}\n"
      "channels:\n"
      "  - input: 0\n"
      "    stream: {}\n"
      "    calibration:\n"
      "      made: {}Z\n"
      "      points: [{}]",
      yaml_path(port), rate, stream, made.substr(0, made.find('.')), points);
}

}  // namespace

Installed install_analyzer(const Bench& bench) {
  return {std::make_unique<Analyzer>(bench),
          rig_entry(bench.port(Instrument::analyzer), "50 Hz", "co2",
                    "{signal: 0.02 V, value: 0 %}, {signal: 2.52 V, value: 5 %}") +
              "\noptional: true"};
}

Installed install_analog_tcm(const Bench& bench) {
  return {std::make_unique<AnalogTcm>(bench),
          rig_entry(bench.port(Instrument::tcm), "10 Hz", "tcpco2",
                    "{signal: 0 V, value: 0 mmHg}, {signal: 1 V, value: 200 mmHg}") +
              "\n    range: [5 mmHg, 200 mmHg]"};
}

}  // namespace capnolab::sim
