#include <fmt/core.h>

#include "agents/pressure.hpp"
#include "orchestrator/protocol/test_point.hpp"
#include "ui/report/washout/suit_test.hpp"

namespace capnolab {
namespace {

void check_sample_line(const std::optional<SampleLine>& line, std::vector<std::string>& found) {
  const std::string voids = ", so Table 3 and the minimum figures do not strictly apply (6.4.3.3).";
  if (!line) return found.push_back("The rig does not describe its sample line" + voids);
  const double feet = line->length / parse_quantity<Metres>("1 ft");
  const double inches = line->inner_diameter / parse_quantity<Metres>("1 in");
  if (std::abs(feet - 10) > 0.5 + 1e-9)
    found.push_back(fmt::format("The sample line is {:.3g} ft long, not 10 ± 0.5{}", feet, voids));
  if (std::abs(inches - 0.063) > 0.0011)
    found.push_back(fmt::format("The sample line's bore is {:.3f} in, not 0.063{}", inches, voids));
  if (!line->nafion) found.push_back("There is no Nafion tube before the analyzer" + voids);
  for (const auto& other : line->other_deviations) found.push_back("As the rig states: " + other);
}

void check_rig(const Rig& rig, std::vector<std::string>& found) {
  check_sample_line(rig.sample_line, found);
  if (const double rate = rig.stream("co2")->info.rate.value; rate < 49.9) {
    found.push_back(fmt::format(
        "CO2 was sampled at {:.4g} Hz, below the least rate of 50 Hz (3.2.7), and interpolated.", rate));
  } else if (rate > 50.1) {
    found.push_back(fmt::format(
        "CO2 was sampled at {:.4g} Hz, and averaged down to the 50 Hz that the analysis assumes.", rate));
  }
  if (rig.stream(ambient_pressure_stream) == nullptr) {
    found.push_back(fmt::format("Ambient pressure was not measured, but taken from the rig as {:.0f} mmHg.",
                                rig.ambient_pressure.value));
  }
  if (rig.stream(suit_pressure_stream) == nullptr)
    found.emplace_back("The rig has no suit pressure, so the suit was taken to be at ambient.");
  if (rig.typed.contains(metabolic_rate_stream))
    found.emplace_back("The metabolic rate was typed in, and taken to hold between entries.");
  const CalibrationRecord* calibration = rig.calibration("co2");
  if (calibration == nullptr || calibration->technician.empty() || calibration->certificate.empty()) {
    found.emplace_back(
        "The analyzer's calibration does not name both its technician and its gas certificate (4.1).");
  }
  if (calibration != nullptr && calibration->valid_for > standard_calibration_life) {
    found.push_back(fmt::format(
        "The rig lets a calibration stand for {}, which only the analyzer's maker can allow (4.1).",
        format_duration(*calibration->valid_for)));
  }
}

void check_conduct(const SuitTest& test, std::vector<std::string>& found) {
  double flow = missing;
  bool unattended = false;
  const auto in_ml_per_min = [&](double value) {
    return Measure{value, find_unit(test.experiment.rig.stream("sample_flow")->info.unit).value()}.base() *
           1000;
  };
  for (const auto& [id, time, utc, source, event, hash] : test.events) {
    unattended = unattended || event.who == "unattended";
    if (event.type == "entered" && event.name == "sample_flow" && !std::isnan(flow) &&
        std::abs(in_ml_per_min(event.details.at("value")) - 1000) > 100 + 1e-6) {
      found.push_back(fmt::format("At {} the sample flow was entered as {}, not 1000 ± 100 mL/min (4.2).",
                                  format_duration(time.time_since_epoch()), event.text));
    }
    if (event.type == "confirmed" && event.details.contains("sample_flow")) {
      flow = in_ml_per_min(event.details.at("sample_flow"));
    }
  }
  if (std::isnan(flow)) found.emplace_back("The sample flow was not confirmed (5.4.4).");
  if (std::abs(flow - 1000) > 100 + 1e-6)
    found.push_back(fmt::format("The sample flow was {:.0f} mL/min, not 1000 ± 100 (4.2).", flow));
  if (unattended)
    found.emplace_back(
        "The run was unattended: the program, and no person, gave its confirmations and typed values.");
}

void check_point(const SuitTest& test, std::size_t index, std::vector<std::string>& found) {
  const Step& step = test.experiment.protocol.steps[index];
  const auto add = [&](const std::string& text) {
    found.push_back(fmt::format("Point {}: {}.", step.name, text));
  };
  const auto counts = [&](const PointRecord& point) {
    return point.step == index && point.set_aside.empty();
  };
  const auto point = std::find_if(test.points.begin(), test.points.end(), counts);
  if (point == test.points.end()) return add("it has no whole recording");
  const WaitSpec& wait = test.experiment.protocol.steps[index - 1].wait.value();
  if (wait.persistence < standard_steady_time || wait.band.value().within > standard_steady_band) {
    add(fmt::format("the steady state was {:g} % for {}, not 10 % for 5:00 (5.4.6)", wait.band->within.value,
                    format_duration(wait.persistence)));
  }
  const auto standard = standard_recording_time(point->spec.workload);
  if (!standard) add("its workload is above those of Table 2");
  if (standard && std::chrono::abs(point->end - point->start - *standard) >
                      test.experiment.rig.pace.at_least(2s, 200ms)) {
    add(fmt::format("it was recorded for {}, not the {} of Table 2",
                    format_duration(point->end - point->start), format_duration(*standard)));
  }
  for (const auto& deviation : point->deviations) add(deviation);
}

}  // namespace

std::vector<std::string> deviations_of(const SuitTest& test) {
  std::vector<std::string> found;
  check_rig(test.experiment.rig, found);
  check_conduct(test, found);
  for (std::size_t index = 0; index < test.experiment.protocol.steps.size(); ++index) {
    if (test.experiment.protocol.steps[index].records_point()) check_point(test, index, found);
  }
  return found;
}

}  // namespace capnolab
