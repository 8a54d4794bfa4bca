#include "drivers/ni_daqmx/ni_daqmx.hpp"

#include <array>
#include <cmath>
#include <cstring>

#include "drivers/analog.hpp"
#include "drivers/ni_daqmx/task.hpp"

namespace capnolab {
namespace {

class DaqmxScans final : public Driver {
 public:
  DaqmxScans(std::vector<AnalogChannel> channels, Volts range)
      : channels_(std::move(channels)), range_(range) {}

  void start(RunTime /*now*/, DriverOutput& /*out*/) override {}

  void receive(RunTime /*now*/, std::string_view bytes, DriverOutput& out) override {
    unread_ += bytes;
    const std::size_t scan_bytes = channels_.size() * sizeof(double);
    std::vector<double> samples(unread_.size() / scan_bytes);
    if (samples.empty()) return;
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
      for (std::size_t scan = 0; scan < samples.size(); ++scan) {
        Volts signal;
        std::memcpy(&signal.value, &unread_[scan * scan_bytes + channel * sizeof(double)], sizeof(double));
        samples[scan] = std::abs(signal.value) < range_.value ? channels_[channel].value_of(signal) : missing;
      }
      out.samples(channel, samples);
    }
    unread_.erase(0, samples.size() * scan_bytes);
  }

 private:
  std::vector<AnalogChannel> channels_;
  Volts range_;
  std::string unread_;
};

}  // namespace

Instrument read_ni_daqmx(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "device", "rate", "terminal", "input_range", "channels"});
  ni::TaskSetup setup{entry.at("device").name(), entry.at("rate").quantity(Hertz{5}, Hertz{50000})};
  if (const auto* terminal = entry.find("terminal")) {
    using ni::Terminal;
    constexpr std::array kinds{Terminal::device_default, Terminal::differential, Terminal::rse,
                               Terminal::nrse};
    setup.terminal = kinds.at(terminal->choice({"default", "differential", "rse", "nrse"}));
  }
  if (const auto* range = entry.find("input_range")) setup.range = range->quantity(Volts{0.05}, Volts{60});

  Instrument instrument{.attested = "vendor"};
  const auto channels = read_analog_channels(entry, context, {256, setup.range, setup.rate}, instrument);
  for (const auto& channel : channels) setup.inputs.push_back(channel.input);
  const auto maker = [range = setup.range](const std::vector<AnalogChannel>& scales) {
    return [scales, range] { return std::make_unique<DaqmxScans>(scales, range); };
  };
  instrument.address = ni::task_address(setup);
  instrument.make_driver = maker(channels);
  instrument.make_volts_driver = maker(unscaled(channels));
  return instrument;
}

}  // namespace capnolab
