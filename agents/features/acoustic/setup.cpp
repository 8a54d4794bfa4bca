#include "agents/features/acoustic/setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/bus/agent_messages.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr Hertz window_rate{4};

template <class Enum>
Enum read_choice(const YamlNode& node) {
  const auto names = enum_names(Enum{});
  return static_cast<Enum>(node.choice({names.begin(), names.end()}));
}

AcousticSensor read_sensor(const YamlNode& node, const Rig& rig) {
  node.allow_keys({"hears", "motion_above"});
  const RecordedStream* stream = rig.stream(node.key());
  if (stream == nullptr) {
    std::vector<std::string> names;
    for (const auto& each : rig.streams) {
      if (each.info.kind != StreamKind::readings) names.push_back(each.info.name);
    }
    node.fail("no instrument gives this stream; " + suggest(node.key(), names));
  }
  if (stream->info.kind == StreamKind::readings || stream->info.channels != 1 ||
      stream->info.rate < BodyFrontEnd::lowest_rate)
    node.fail("a sensor must be one channel, sampled at 500 Hz or more");
  AcousticSensor sensor{node.key(), read_choice<SensorKind>(node.at("hears"))};
  const YamlNode& level = node.at("motion_above");
  const Measure stated = level.measure();
  try {
    sensor.motion_above = motion_level(stated, find_unit(stream->info.unit).value_or(Unit{}));
  } catch (const InputError& error) {
    level.fail(error.what());
  }
  return sensor;
}

std::size_t read_pulse_sensor(const YamlNode& node, const AcousticSetup& setup) {
  std::vector<std::string> names(setup.sensors.size());
  std::transform(setup.sensors.begin(), setup.sensors.end(), names.begin(),
                 [](const AcousticSensor& sensor) { return sensor.name; });
  const std::size_t place = node.choice(names);
  if (setup.sensors[place].kind != SensorKind::pulse)
    node.fail("a transit time needs sensors that hear the pulse");
  return place;
}

HeartRateRange read_heart_rates(const YamlNode& node) {
  node.allow_keys({"from", "to"});
  const auto least = node.at("from").quantity<Hertz>();
  const auto most = node.at("to").quantity<Hertz>();
  try {
    return checked_heart_rates(least, most);
  } catch (const InputError& error) {
    node.fail(error.what());
  }
}

AcousticSetup read_setup(const YamlNode& node, const Rig& rig) {
  node.allow_keys({"sensors", "periodogram", "heart_rates", "transit"});
  AcousticSetup setup;
  for (const auto& entry : node.at("sensors").entries()) {
    setup.sensors.push_back(read_sensor(entry, rig));
    if (rig.stream(entry.key())->source != rig.stream(setup.sensors.front().name)->source)
      entry.fail("all sensors must be channels of one instrument, so that they are sampled together");
  }
  if (setup.sensors.empty()) node.at("sensors").fail("name at least one");
  if (const auto* periodogram = node.find("periodogram"))
    setup.periodogram = read_choice<Periodogram>(*periodogram);
  if (const auto* rates = node.find("heart_rates")) setup.heart_rates = read_heart_rates(*rates);
  if (const auto* transit = node.find("transit")) {
    transit->allow_keys({"from", "to"});
    setup.transit = {read_pulse_sensor(transit->at("from"), setup),
                     read_pulse_sensor(transit->at("to"), setup)};
    if (setup.transit->first == setup.transit->second) transit->fail("name two different sensors");
  }
  return setup;
}

}  // namespace

const FeatureKind acoustic_feature{
    .name = "acoustic",
    .outputs = {{acoustic_stream::heart_rate, "bpm", StreamKind::readings, window_rate},
                {acoustic_stream::breath_rate, "1/min", StreamKind::readings, Hertz{1}},
                {acoustic_stream::activity, "%", StreamKind::readings, window_rate},
                {acoustic_stream::motionless, "s", StreamKind::readings, window_rate},
                {acoustic_stream::rr, "ms"}}};

HeartRateRange checked_heart_rates(Hertz least, Hertz most) {
  if (least < widest_heart_rates.least * 0.999 || most > widest_heart_rates.most * 1.001 ||
      most < least * 1.2)
    throw InputError(
        "the heart rates must lie from 30 to 240 bpm, with the second at least a fifth over the first");
  return {least, most};
}

double motion_level(const Measure& level, const Unit& unit) {
  if (unit.dimension != Dimension::count) {
    if (level.in(unit) <= 0) throw InputError("the level must be above zero");
    return level.in(unit);
  }
  if (level.unit.dimension != Dimension::level || level.value >= 0 || level.value < -100)
    throw InputError("for sound, give a level from -100 to 0 dBFS, such as '-20 dBFS'");
  return std::pow(10, level.value / 20);
}

void add_acoustic(Rig& rig, const YamlNode& node) {
  rig.acoustic = read_setup(node, rig);
  RigFeature feature{&acoustic_feature, *rig.stream(rig.acoustic->sensors.front().name),
                     acoustic_feature.outputs};
  if (rig.acoustic->transit) {
    feature.outputs.push_back({acoustic_stream::transit, "ms", StreamKind::readings, window_rate});
    feature.outputs.push_back({systolic_trend_stream, "mmHg", StreamKind::readings, window_rate});
    if (rig.typed.contains(acoustic_stream::cuff))
      node.fail("'transit' brings the typed signal cuff_systolic with it; take that out of 'typed'");
    rig.add_streams(process::orchestrator, {{acoustic_stream::cuff, "mmHg"}}, node);
    rig.typed[acoustic_stream::cuff] = 30s;
  }
  rig.add_streams(acoustic_feature.name, feature.outputs, node);
  rig.features.push_back(std::move(feature));
}

}  // namespace capnolab
