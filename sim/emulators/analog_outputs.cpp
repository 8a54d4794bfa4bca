// The instruments that are read as a voltage, each through a DAQ of its own.

#include <fmt/core.h>

#include "sim/emulators/dataq.hpp"
#include "sim/emulators/gas_analyzer.hpp"

namespace capnolab::sim {
namespace {

/// The CO2 analyzer. With a suit, the same DAQ also reads the suit's outlet, pressure and ventilation.
class Analyzer final : public Dataq {
 public:
  explicit Analyzer(const Bench& bench)
      : Dataq(bench, Instrument::analyzer, "co2"), point_(bench.sample_point) {}

 private:
  void sense(const Body& body) override {
    analyzer_.draw(
        point_.reference_gas.value_or(point_.suit ? point_.suit->at_probe() : body.lungs().mask_co2()));
  }

  Volts output(const Playback& playback, Seconds time) override {
    const double noise = GasAnalyzer::noise.value * random().normal();
    double percent = playback.interpolated(time).value_or(analyzer_.cell().value + noise);
    if (has(FaultKind::sensor_off)) percent = noise;  // the line draws room air
    if (has(FaultKind::wrong_unit)) percent *= standard_pressure.value / 100;
    return {0.02 + 0.5 * percent};
  }

  Volts other_input(int input) override {
    if (!point_.suit || input > 3) return {};
    const std::array volts{0.02 + 0.5 * point_.suit->at_outlet().value,
                           Suit::gauge_pressure.value * kpa_per_mmhg / 6.894757,
                           Suit::ventilation.value / 50};
    return {volts.at(input - 1) + 0.003 * random().normal()};
  }

  const SamplePoint& point_;
  GasAnalyzer analyzer_;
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

}  // namespace

Installed install_analyzer(const Bench& bench) {
  constexpr std::string_view co2_points = "{signal: 0.02 V, value: 0 %}, {signal: 2.52 V, value: 5 %}";
  std::string entry =
      daq_entry(bench.port(Instrument::analyzer), "50 Hz") + channel_entry(0, "co2", co2_points);
  if (bench.options.has_suit()) {
    entry += channel_entry(1, "outlet_co2", co2_points) +
             channel_entry(2, "suit_pressure", "{signal: 0 V, value: 0 psid}, {signal: 5 V, value: 5 psid}") +
             channel_entry(3, "ventilation_flow",
                           "{signal: 0 V, value: 0 L/min}, {signal: 5 V, value: 250 L/min}");
  } else {
    entry += "\noptional: true";
  }
  return {std::make_unique<Analyzer>(bench), entry};
}

Installed install_analog_tcm(const Bench& bench) {
  return {std::make_unique<AnalogTcm>(bench),
          daq_entry(bench.port(Instrument::tcm), "10 Hz") +
              channel_entry(0, "tcpco2", "{signal: 0 V, value: 0 mmHg}, {signal: 1 V, value: 200 mmHg}") +
              "\n    range: [5 mmHg, 200 mmHg]"};
}

}  // namespace capnolab::sim
