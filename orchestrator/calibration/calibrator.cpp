#include "orchestrator/calibration/calibrator.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "orchestrator/supervisor/port_claim.hpp"

namespace capnolab {
namespace {

constexpr Duration settling_patience = 5min;
constexpr std::array reference_names{"zero", "span"};
// As shares of the span. A reading further out than the second is the wrong gas, or a leak, and not drift.
constexpr double steady_within = 0.002;
constexpr std::array believable_within{0.1, 0.25};

double read_reference(const char* name, const std::string& text, const Unit& unit) {
  try {
    return parse_measure(text, unit.dimension).in(unit);
  } catch (const InputError& error) {
    throw InputError(fmt::format("the {} value: {}", name, error.what()));
  }
}

const CalibrationRecord& find_channel(const Rig& rig, const std::string& stream) {
  if (const auto* record = rig.calibration(stream)) return *record;
  std::vector<std::string> names;
  for (const auto& entry : rig.instruments) {
    for (const auto& record : entry.instrument.calibrations) names.push_back(record.stream);
  }
  throw InputError(fmt::format("the rig has no analog channel '{}'; {}", stream, suggest(stream, names)));
}

}  // namespace

std::array<double, 2> read_references(const Rig& rig, const CalibrationOrder& order) {
  const Unit unit = find_unit(rig.stream(find_channel(rig, order.stream).stream)->info.unit).value();
  const std::array references{trim(order.zero).empty() ? 0 : read_reference("zero", order.zero, unit),
                              read_reference("span", order.span, unit)};
  if (references[1] <= references[0]) throw InputError("the span value must be above the zero value");
  return references;
}

Calibrator::Calibrator(Rig rig, CalibrationOrder order)
    : rig_(std::move(rig)), order_(std::move(order)), record_(find_channel(rig_, order_.stream)) {
  const RecordedStream stream = *rig_.stream(order_.stream);
  stream_ = stream.info;
  if (trim(order_.technician).empty()) throw InputError("the technician's name is needed, for the record");
  if (trim(order_.certificate).empty())
    throw InputError("the span gas's certificate is needed, for the record");
  references_ = read_references(rig_, order_);
  if (access(calibrations_file(rig_.file).parent_path().c_str(), W_OK) != 0) {
    throw InputError("cannot write " + calibrations_file(rig_.file).string());
  }

  std::erase_if(rig_.instruments, [&](const RigInstrument& entry) { return entry.name != stream.source; });
  RigInstrument& entry = rig_.instruments.front();
  if (entry.remote)
    throw InputError(entry.name + " is on another computer; calibrate it before moving it there");
  entry.instrument.make_driver = entry.instrument.make_volts_driver;
  claims_ = claim_ports(rig_);
  restart_wait();
  bench_.emplace(entry, rig_.pace);
  bench_->on_samples = [this, &entry](std::size_t channel, std::span<const double> volts) {
    if (entry.instrument.streams[channel].name != stream_.name) return;
    for (const double sample : volts) signal_->push(Volts{sample});
  };
}

Calibrator::~Calibrator() { rig_.cue("sample mouth"); }

std::string Calibrator::describe(double value) const {
  const int decimals = references_[1] < 20 ? 3 : 1;
  const bool rounds_to_zero = std::abs(value) * std::pow(10, decimals) < 0.5;
  return fmt::format("{:.{}f} {}", rounds_to_zero ? 0 : value, decimals, stream_.unit);
}

void Calibrator::restart_wait() {
  signal_.emplace(stream_.rate,
                  Volts{steady_within * (references_[1] - references_[0]) / std::abs(record_.per_volt)});
}

std::string Calibrator::request() const {
  if (done() || waiting_since_) return {};
  return fmt::format("Give {} its {} reference of {}, at the flow and pressure that it will have in use.",
                     stream_.name, reference_names.at(point_),
                     with_unit(references_.at(point_), stream_.unit));
}

void Calibrator::proceed() {
  if (request().empty()) return;
  if (stream_.name == "co2") rig_.cue(fmt::format("sample {} {}", references_.at(point_), stream_.unit));
  waiting_since_ = HostClock::now();
  restart_wait();
}

bool Calibrator::is_believable(Volts signal) const {
  return std::abs(value_of(signal) - references_.at(point_)) <=
         believable_within.at(point_) * (references_[1] - references_[0]);
}

std::string Calibrator::progress() const {
  if (done()) return {};
  if (std::string trouble = bench_->trouble(); !trouble.empty()) return trouble;
  const Volts latest = signal_->latest();
  if (std::isnan(latest.value)) return "no reading, or one beyond the input's range";
  std::string reading = fmt::format("{} ({:.4f} V)", describe(value_of(latest)), latest.value);
  if (!waiting_since_) return reading;
  if (!is_believable(latest)) {
    return fmt::format("{}, too far from {}: check the gas and the line, or else the rig's own points",
                       reading, with_unit(references_.at(point_), stream_.unit));
  }
  return fmt::format("{}, steady for {} s of {}", reading, signal_->seconds_steady(),
                     SteadySignal::seconds_needed);
}

void Calibrator::serve(Duration wall) {
  const auto settled = [&] {
    return waiting_since_ && signal_->settled() && is_believable(*signal_->settled());
  };
  if (bench_->serve_until(wall, settled)) {
    const Volts signal = signals_.at(point_) = signal_->settled().value();
    findings_.push_back(fmt::format(
        "The {} reference of {} gave {:.4f} V, which read as {} until now.", reference_names.at(point_),
        with_unit(references_.at(point_), stream_.unit), signal.value, describe(value_of(signal))));
    waiting_since_.reset();
    if (++point_ == references_.size()) store();
  } else if (waiting_since_ && HostClock::now() - *waiting_since_ >
                                   std::max<Duration>(rig_.pace.on_wall(settling_patience), 10s)) {
    throw std::runtime_error(
        fmt::format("no steady {} reading in five minutes, so nothing was changed. Last: {}",
                    reference_names.at(point_), progress()));
  }
}

void Calibrator::store() {
  const Path file = calibrations_file(rig_.file);
  std::string text = std::filesystem::exists(file)
                         ? std::string(trim(read_text_file(file))) + "\n"
                         : "# Written by 'capnolab calibrate'. The newest of each channel is in force.\n"
                           "version: 1\ncalibrations:\n";
  const auto point = [&](std::size_t i) {
    return fmt::format("{{signal: {:.6f} V, value: {:f} {}}}", signals_.at(i).value, references_.at(i),
                       stream_.unit);
  };
  // A JSON string is a YAML string, whatever it holds.
  text += fmt::format(
      "  - instrument: {}\n    stream: {}\n    input: {}\n    made: {}\n    technician: {}\n    certificate: "
      "{}\n"
      "    points: [{}, {}]\n",
      to_json(rig_.instruments.front().name), to_json(stream_.name), record_.input,
      format_utc(std::chrono::system_clock::now()), to_json(printable(trim(order_.technician))),
      to_json(printable(trim(order_.certificate))), point(0), point(1));

  // A file that the next run would refuse must not replace one that it would take.
  Documents trial;
  trial.by_role["calibrations"] = {file, text};
  read_rig(trial, rig_.file);
  write_file(file, text);
  rig_.cue("sample mouth");
  findings_.push_back(
      fmt::format("Calibrated, and stored in {}. Take the reference off again.", file.string()));
}

}  // namespace capnolab
