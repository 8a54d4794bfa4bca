// `analyze heart-sounds`, `breath-sounds` and `body-sounds`.

#include "ui/cli/analyses/body_sounds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "agents/features/acoustic/setup.hpp"
#include "analysis/acoustic/transit.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "ui/cli/analyses/analysis.hpp"
#include "ui/cli/analyses/body_sound_results.hpp"
#include "ui/cli/models/arguments.hpp"

namespace capnolab {
namespace {

template <class Enum>
Enum chosen(const char* option, const std::string& word, Enum usual) {
  return word.empty() ? usual : static_cast<Enum>(choose_word(option, word, enum_names(Enum{})));
}

Trace read_sensor(const AnalysisOrder& order, const std::string& column) {
  ReadOptions options = order.options;
  options.any_unit = true;
  options.column = column;
  Trace trace = read_trace(order.file, options, {});
  if (trace.rate < BodyFrontEnd::lowest_rate)
    throw InputError(fmt::format("{}: its rate comes to {}, and body sounds need 500 Hz or more",
                                 order.file.string(), with_unit(trace.rate.value, "Hz")));
  return trace;
}

/// Each of `sensors` is COLUMN or COLUMN=KIND.
BodyResult listen(const AnalysisOrder& order, const std::vector<std::string>& sensors, SensorKind usual,
                  VitalSigns wanted) {
  const BodySoundArguments& given = order.body_sounds;
  AcousticSetup setup{.periodogram = chosen("--periodogram", given.periodogram, Periodogram::lomb_scargle)};
  if (!given.heart_rates.empty()) {
    const auto ends = split(given.heart_rates, ',');
    if (ends.size() != 2)
      throw InputError("--heart-rates: give the lowest and the highest, as in '40 bpm,180 bpm'");
    setup.heart_rates = checked_heart_rates(parse_quantity<Hertz>(ends[0]), parse_quantity<Hertz>(ends[1]));
  }
  std::vector<Trace> traces;
  std::vector<std::size_t> pulses;
  for (const auto& sensor : sensors) {
    const auto equals = given.sensors.empty() ? std::string::npos : sensor.rfind('=');
    const SensorKind kind =
        chosen("--hears", equals == std::string::npos ? given.hears : sensor.substr(equals + 1), usual);
    if (kind == SensorKind::pulse) pulses.push_back(traces.size());
    const Trace& trace = traces.emplace_back(read_sensor(order, sensor.substr(0, equals)));
    if (trace.rate != traces.front().rate) throw InputError("the sensors must have one sample rate");
    const double level =
        given.motion_above.empty() ? missing : motion_level(parse_measure(given.motion_above), trace.unit);
    setup.sensors.push_back({trace.column, kind, level});
  }
  if (pulses.size() > 1) setup.transit = {pulses[0], pulses[1]};

  AcousticVitals vitals(setup, traces.front().rate, wanted);
  BodyResult result;
  for (std::size_t sensor = 0; sensor < traces.size(); ++sensor)
    result.take(vitals.push(sensor, traces[sensor].samples));
  result.take(vitals.finish());
  return result;
}

BodyResult listen_to_one(const AnalysisOrder& order, VitalSigns wanted) {
  if (!order.body_sounds.sensors.empty() || !order.body_sounds.cuff.empty())
    throw InputError("--sensor and --cuff go with 'analyze body-sounds'; for one channel, use --column");
  return listen(order, {order.options.column}, SensorKind::heart_sounds, wanted);
}

void add_systolic_trend(const std::string& cuff, std::vector<HeartRow>& windows) {
  const auto parts = split(cuff, '@');
  if (parts.size() != 2)
    throw InputError("--cuff: give the systolic pressure and its time in the file, as in '120 mmHg@30 s'");
  const auto systolic = parse_quantity<MmHg>(parts[0]);
  if (systolic < MmHg{50} || systolic > MmHg{260})
    throw InputError("--cuff: a systolic pressure must be from 50 to 260 mmHg");
  const Seconds time(parse_measure(parts[1], Dimension::time).base());
  std::vector<double> transits;
  for (const HeartRow& window : windows) {
    if (window.end <= time && window.end >= time - CuffCalibration::span &&
        !std::isnan(window.transit.count()))
      transits.push_back(window.transit.count());
  }
  const auto calibration = calibrate_cuff(systolic, transits);
  if (!calibration)
    throw InputError(
        "--cuff: the 30 s up to that time have too few transit times, which need two sensors that hear the "
        "pulse");
  for (HeartRow& window : windows) {
    if (window.end >= time) window.systolic = calibration->systolic_at(window.transit);
  }
}

}  // namespace

void BodySoundArguments::declare(Arguments& arguments) {
  arguments.repeated("--sensor", sensors, "COLUMN[=KIND]",
                     "For body-sounds: a channel to use, the nearest to the heart first (default: all)");
  arguments.optional("--hears", hears, "KIND",
                     "What a sensor hears: pulse or heart-sounds (default: pulse for body-sounds)");
  arguments.optional("--periodogram", periodogram, "NAME",
                     "For heart rate from sound: lomb-scargle (the default) or stft");
  arguments.optional("--heart-rates", heart_rates, "FROM,TO",
                     "The range to look in, such as '40 bpm,180 bpm'");
  arguments.optional("--motion-above", motion_above, "LEVEL",
                     "The RMS that means movement, such as '-20 dBFS' or '0.4 V'");
  arguments.optional("--cuff", cuff, "PRESSURE@TIME",
                     "For body-sounds: a cuff's systolic reading, such as '120 mmHg@30 s'");
}

std::string analyze_heart_sounds(const AnalysisOrder& order) {
  const HeartResult result = listen_to_one(order, VitalSigns::heart).heart;
  return order.json ? to_json(result, 2) + "\n" : result.describe();
}

std::string analyze_breath_sounds(const AnalysisOrder& order) {
  const BreathResult result = listen_to_one(order, VitalSigns::breath).breath;
  return order.json ? to_json(result, 2) + "\n" : result.describe();
}

std::string analyze_body_sounds(const AnalysisOrder& order) {
  std::vector<std::string> sensors = order.body_sounds.sensors;
  if (!order.options.column.empty())
    throw InputError("name each channel of body-sounds with --sensor, in place of --column");
  if (sensors.empty()) {
    for (const FileChannel& channel : open_data_file(order.file, order.options).channels)
      sensors.push_back(channel.title);
  }
  BodyResult result = listen(order, sensors, SensorKind::pulse, VitalSigns::both);
  if (!order.body_sounds.cuff.empty()) add_systolic_trend(order.body_sounds.cuff, result.heart.windows);
  if (order.json) return to_json(result, 2) + "\n";
  Tally systolic;
  for (const HeartRow& window : result.heart.windows) {
    if (!std::isnan(window.systolic.value)) systolic.add(window.systolic.value, "");
  }
  return result.heart.describe() + result.breath.describe() +
         (sensors.size() > 1 ? result.transits.describe("Transit time", "ms", short_for_heart) : "") +
         (order.body_sounds.cuff.empty()
              ? ""
              : systolic.describe("Systolic trend", "mmHg", "nothing follows the cuff's reading"));
}

}  // namespace capnolab
