#include "drivers/analog.hpp"

#include <fmt/core.h>

#include "drivers/calibration.hpp"

namespace capnolab {
namespace {

/// An analyzer's zero drifts a little below nothing, but not by a whole percent.
ValidRange possible_values(const Unit& unit) {
  if (unit.dimension != Dimension::fraction) return {};
  return {-1 / unit.in_base, 101 / unit.in_base};
}

/// The rig sets the unit and how long a calibration stands. A later one that was stored sets the rest.
void take_newest(Calibration& scale, const std::string& instrument, int input, Volts range,
                 const std::vector<YamlNode>& stored) {
  for (const auto& node : stored) {
    if (node.at("instrument").text() != instrument || node.at("stream").text() != scale.record.stream ||
        node.at("input").integer(0, 255) != input) {
      continue;
    }
    Calibration later =
        read_calibration(node.without({"instrument", "stream", "input"}), scale.record.stream, range);
    if (later.unit.dimension != scale.unit.dimension || later.record.made < scale.record.made) continue;
    later.record.per_volt *= later.unit.in_base / scale.unit.in_base;
    later.record.at_zero_volts *= later.unit.in_base / scale.unit.in_base;
    later.record.valid_for = scale.record.valid_for;
    scale.record = later.record;
  }
}

}  // namespace

std::vector<AnalogChannel> read_analog_channels(const YamlNode& entry, const InstrumentContext& context,
                                                const AnalogInputs& inputs, Instrument& instrument) {
  std::vector<AnalogChannel> channels;
  for (const auto& channel : entry.at("channels").items()) {
    channel.allow_keys({"input", "stream", "calibration", "range"});
    const int input = static_cast<int>(channel.at("input").integer(0, inputs.count - 1));
    for (const auto& other : channels) {
      if (other.input == input) channel.at("input").fail(fmt::format("input {} is listed twice", input));
    }
    const std::string stream = read_stream_name(channel.at("stream"), instrument.streams);
    Calibration scale = read_calibration(channel.at("calibration"), stream, inputs.range);
    take_newest(scale, entry.key(), input, inputs.range, context.stored_calibrations);
    scale.record.input = input;
    channels.push_back({input, scale.record.per_volt, scale.record.at_zero_volts,
                        read_range(channel, scale.unit, possible_values(scale.unit))});
    instrument.streams.push_back({stream, std::string(scale.unit.name), StreamKind::waveform, inputs.rate});
    instrument.calibrations.push_back(scale.record);
  }
  if (channels.empty()) entry.at("channels").fail("list at least one channel");
  return channels;
}

std::vector<AnalogChannel> unscaled(std::vector<AnalogChannel> channels) {
  for (auto& channel : channels) channel = {channel.input};
  return channels;
}

}  // namespace capnolab
