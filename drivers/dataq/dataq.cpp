#include "drivers/dataq/dataq.hpp"

#include <fmt/core.h>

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

}  // namespace

Instrument read_dataq(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "port", "model", "rate", "channels"});
  const std::vector<dataq::Model> models{{"2108", 8, true, 1}, {"1100", 4, false, 16}};
  Setup setup{.model = models[entry.at("model").choice({"DI-2108", "DI-1100"})], .pace = context.pace};
  choose_divisors(entry.at("rate").quantity(Hertz{5}, Hertz{5000}), setup);

  Instrument instrument{.attested = "vendor",
                        .address = read_serial_address(entry, context.folder, {.baud = 115200})};
  setup.channels =
      read_analog_channels(entry, context, {setup.model.inputs, Volts{10}, setup.rate()}, instrument);
  instrument.make_driver = [setup] { return dataq::make_scanner(setup); };
  setup.channels = unscaled(setup.channels);
  instrument.make_volts_driver = [setup] { return dataq::make_scanner(setup); };
  return instrument;
}

}  // namespace capnolab
