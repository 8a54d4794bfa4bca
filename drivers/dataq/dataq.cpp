#include "drivers/dataq/dataq.hpp"

#include <fmt/core.h>

#include "drivers/calibration.hpp"
#include "drivers/dataq/scanner.hpp"
#include "drivers/links/serial.hpp"

namespace capnolab {
namespace {

using dataq::Setup;

/// The divisors that come nearest to `rate`, and of those the slowest converter clock.
void choose_divisors(Hertz rate, Setup& setup) {
  // A DI-1100's scans all cross the cable, so it is kept under 2 kHz unless more is asked for.
  const double least_srate = std::min(setup.model.decimates ? 3000.0 : 30000.0, Setup::clock_hz / rate.value);
  const double product = Setup::clock_hz / rate.value;
  double least_error = product;
  for (int decimation = 1; decimation <= 512; ++decimation) {
    const double srate = std::round(product / decimation);
    const double error = std::abs(srate * decimation - product);
    if (srate > 65535 || srate < std::floor(least_srate) || error >= least_error) continue;
    least_error = error;
    setup.srate = static_cast<int>(srate);
    setup.decimation = decimation;
  }
}

/// An analyzer's zero drifts a little below nothing, but not by a whole percent.
ValidRange possible_values(const Unit& unit) {
  if (unit.dimension != Dimension::fraction) return {};
  return {-1 / unit.in_base, 101 / unit.in_base};
}

}  // namespace

Instrument read_dataq(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "port", "model", "rate", "channels"});
  const std::vector<dataq::Model> models{{"2108", 8, true, 1}, {"1100", 4, false, 16}};
  Setup setup{.model = models[entry.at("model").choice({"DI-2108", "DI-1100"})], .pace = context.pace};
  choose_divisors(entry.at("rate").quantity(Hertz{5}, Hertz{5000}), setup);

  Instrument instrument{.attested = "vendor",
                        .address = read_serial_address(entry, context.folder, {.baud = 115200})};
  for (const auto& channel : entry.at("channels").items()) {
    channel.allow_keys({"input", "stream", "calibration", "range"});
    const int input = static_cast<int>(channel.at("input").integer(0, setup.model.inputs - 1));
    for (const auto& other : setup.channels) {
      if (other.input == input) channel.at("input").fail(fmt::format("input {} is listed twice", input));
    }
    const std::string stream = read_stream_name(channel.at("stream"), instrument.streams);
    const Calibration scale = read_calibration(channel.at("calibration"), stream, Volts{10});
    setup.channels.push_back({input, scale.per_volt, scale.at_zero_volts,
                              read_range(channel, scale.unit, possible_values(scale.unit))});
    instrument.streams.push_back({stream, std::string(scale.unit.name), StreamKind::waveform, setup.rate()});
    instrument.calibrations.push_back(scale.record);
  }
  if (setup.channels.empty()) entry.at("channels").fail("list at least one channel");
  instrument.make_driver = [setup] { return dataq::make_scanner(setup); };
  return instrument;
}

}  // namespace capnolab
