#include "ui/report/washout/suit_test.hpp"

#include <fmt/core.h>

#include <numeric>

#include "agents/pressure.hpp"
#include "core/bus/agent_messages.hpp"
#include "core/error.hpp"
#include "drivers/files/clock_times.hpp"
#include "orchestrator/protocol/test_point.hpp"

namespace capnolab {
namespace {

/// What one stream held during one point.
struct Stretch {
  std::vector<double> values;
  RunTime first;
  RunTime last;
  Duration longest_silence{};

  double mean() const {
    double sum = 0;
    double count = 0;
    for (const double value : values) {
      sum += std::isnan(value) ? 0 : value;
      count += std::isnan(value) ? 0 : 1;
    }
    return sum / count;
  }
  /// The furthest that any value lies from `centre`.
  double reach(double centre) const {
    return std::accumulate(values.begin(), values.end(), 0.0, [&](double most, double value) {
      return std::fmax(most, std::abs(value - centre));
    });
  }
};

/// One for each point. A waveform's gaps are filled with `missing`.
std::vector<Stretch> read_stretches(Recording& recording, const SuitTest& test, const char* name) {
  std::vector<Stretch> stretches(test.points.size());
  const auto* stream = test.experiment.rig.stream(name);
  if (stream == nullptr) return stretches;
  recording.read(*stream, [&](const SampleBlock& block) {
    for (std::size_t point = 0; point < test.points.size(); ++point) {
      Stretch& stretch = stretches[point];
      for (std::size_t i = 0; i < block.values.size(); ++i) {
        const RunTime time = block.time_of(i);
        if (time < test.points[point].start || time >= test.points[point].end) continue;
        if (stretch.values.empty()) stretch.first = stretch.last = time;
        stretch.longest_silence =
            std::max(stretch.longest_silence,
                     time - (stretch.values.empty() ? test.points[point].start : stretch.last));
        const auto skipped =
            std::lround(to_seconds(time - std::exchange(stretch.last, time)) * stream->info.rate.value) - 1;
        if (stream->info.kind == StreamKind::waveform && skipped > 0)
          stretch.values.insert(stretch.values.end(), skipped, missing);
        stretch.values.push_back(block.values[i]);
      }
    }
  });
  return stretches;
}

std::vector<PointRecord> find_points(const SuitTest& test, RunTime end) {
  std::vector<PointRecord> points;
  const auto& steps = test.experiment.protocol.steps;
  bool open = false;
  for (const auto& entry : test.events) {
    const Event& event = entry.event;
    if (entry.source != process::orchestrator) continue;
    if (event.type == "step_ended" && std::exchange(open, false)) {
      points.back().end = entry.time;
      points.back().set_aside = event.text.empty() ? "" : "it was cut short";
    }
    const bool discarded = event.type == "point_repeated" || event.type == "point_skipped";
    if (discarded && !points.empty() && points.back().spec.name == event.name) {
      points.back().set_aside = fmt::format("{} by {}{}{}", event.type.substr(6), event.who,
                                            event.text.empty() ? "" : ": ", event.text);
    }
    if (event.type != "step_started") continue;
    const auto index = static_cast<std::size_t>(event.details.at("index"));
    if (index >= steps.size() || !steps[index].records_point()) continue;
    const auto earlier = std::count_if(points.begin(), points.end(),
                                       [&](const PointRecord& other) { return other.step == index; });
    points.push_back({entry.id, index, steps[index].point.value(), static_cast<int>(earlier) + 1,
                      "the recording ends before it does", entry.time, end});
    open = true;
  }
  return points;
}

void note_metabolic_rate(PointRecord& point, const Stretch& rate, const Rig& rig) {
  const double to_watts = find_unit(rig.stream(metabolic_rate_stream)->info.unit).value().in_base;
  const bool lapsed =
      rate.last < point.end - rig.pace.at_least(5s, 1s) ||
      std::any_of(rate.values.begin(), rate.values.end(), [](double value) { return std::isnan(value); }) ||
      rate.longest_silence > rig.pace.at_least(5s, 1s);
  if (lapsed && !std::isnan(rate.mean()))
    point.deviations.emplace_back("the metabolic rate is not known for all of the recording");
  point.metabolic_rate = {rate.mean() * to_watts};
  const double centre = point.spec.workload ? point.spec.workload->value / to_watts : rate.mean();
  if (std::isnan(rate.mean())) {
    point.deviations.emplace_back("the metabolic rate is not known for the recording");
  } else if (const double off = 100 * rate.reach(centre) / centre; off > standard_steady_band.value) {
    point.deviations.push_back(
        fmt::format("the metabolic rate strayed {:.0f} % from its {} during the recording", off,
                    point.spec.workload ? "target" : "mean"));
  }
}

void analyze_point(PointRecord& point, const Stretch& co2, const Stretch& ambient, const Stretch& suit,
                   const Rig& rig) {
  const ValueOf value_of = [&](const std::string& name) {
    return (name == suit_pressure_stream ? suit : ambient).mean();
  };
  point.ambient = ambient_pressure(rig, value_of);
  point.total_pressure = total_pressure(rig, value_of);
  if (!(point.total_pressure.value > 100)) {
    point.washout.problem = "the ambient or the suit pressure is not known for this point";
    return;
  }
  for (const auto& [name, stretch] :
       {std::pair{ambient_pressure_stream, &ambient}, {suit_pressure_stream, &suit}}) {
    const auto* stream = rig.stream(name);
    const double swing = stream == nullptr
                             ? 0
                             : stretch->reach(stretch->mean()) * find_unit(stream->info.unit).value().in_base;
    if (swing > 0.02 * point.total_pressure.value)
      point.deviations.push_back(
          fmt::format("{} moved {:.0f} mmHg from the mean that was used", name, swing));
  }
  if (point.total_pressure.value < 0.99 * point.ambient.value || point.ambient.value < 500) {
    point.deviations.emplace_back("the test was hypobaric, which the procedure does not cover (1.3)");
  }
  const StreamInfo& info = rig.stream("co2")->info;
  const double scale = mmhg_per_unit(find_unit(info.unit).value(), point.total_pressure).value();
  point.pco2 = resample_for_washout(co2.values, info.rate);
  for (double& sample : point.pco2) sample *= scale;
  if (!co2.values.empty()) point.start = co2.first;
  point.washout = analyze_washout(point.pco2, point.total_pressure);
  if (!point.washout.caution.empty()) point.deviations.push_back(point.washout.caution);
}

}  // namespace

double in_btu_per_hour(Watts power) { return power.value / find_unit("BTU/h").value().in_base; }

std::string describe_workload(std::optional<Watts> workload) {
  return workload ? with_unit(in_btu_per_hour(*workload), "BTU/h") : "rest";
}

bool is_suit_test(Recording& recording) {
  Documents documents = recording.documents();
  return documents.by_role.contains("protocol") && read_protocol(documents).has_test_points();
}

SuitTest read_suit_test(Recording& recording) {
  SuitTest test{recording.folder(), recording.facts(), recording.ending(),
                read_experiment(recording.documents()), recording.events()};
  if (!test.experiment.protocol.has_test_points())
    throw InputError(recording.folder().string() + " is not a suit test: its protocol has no test points");
  test.points = find_points(test, recording.end());
  const auto co2 = read_stretches(recording, test, "co2");
  const auto ambient = read_stretches(recording, test, ambient_pressure_stream);
  const auto suit = read_stretches(recording, test, suit_pressure_stream);
  const auto rates = read_stretches(recording, test, metabolic_rate_stream);
  for (std::size_t i = 0; i < test.points.size(); ++i) {
    PointRecord& point = test.points[i];
    const double length = to_seconds(point.end - point.start);
    note_metabolic_rate(point, rates[i], test.experiment.rig);
    analyze_point(point, co2[i], ambient[i], suit[i], test.experiment.rig);
    const CalibrationRecord& calibration = *test.experiment.rig.calibration("co2");
    if (const auto started =
            files::read_moment(test.facts["started_utc"].substr(0, 10), test.facts["started_utc"].substr(11));
        started && calibration.made &&
        *started + point.end.time_since_epoch() > *calibration.made + calibration.valid_for.value()) {
      point.deviations.emplace_back("the CO2 calibration ran out before its end");
    }
    const auto known = std::count_if(point.pco2.begin(), point.pco2.end(),
                                     [](double sample) { return !std::isnan(sample); });
    if (const double lost = length - static_cast<double>(known) / washout_rate.value;
        lost > 0.5 + length / 500 && !point.pco2.empty()) {
      point.deviations.push_back(fmt::format("{:.1f} s of the CO2 trace is missing", lost));
    }
  }
  return test;
}

}  // namespace capnolab
