#pragma once

#include <map>
#include <string>
#include <vector>

#include "drivers/instrument.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab {

using Lines = std::vector<std::string>;
using Values = std::vector<double>;

inline const GasMix plain_air{Percent{0}, std::nullopt, LitresPerMinute{70}};
inline const GasMix pure_o2{Percent{0}, Percent{100}, LitresPerMinute{70}};
inline GasMix co2_mix(double percent, double flow = 70) { return {Percent{percent}, std::nullopt, {flow}}; }

struct RigOptions {
  Path folder = "/lab";
  Pace pace;
  GasMix safe_mix = plain_air;
  decltype(&read_instrument) read = read_instrument;  ///< or a driver's own, if it is not registered
};

/// Reads `entry` as the whole of a file named rig.yaml.
Instrument instrument_from(const std::string& entry, const RigOptions& options = {});

/// `text` with its first `from` changed.
std::string replaced(std::string text, std::string_view from, std::string_view to);

/// Within `tolerance`, where `missing` equals only itself.
testing::AssertionResult same_values(const Values& found, const Values& expected, double tolerance = 1e-9);

/// Whether `text` holds `part`.
testing::AssertionResult mentions(std::string_view text, std::string_view part);

/// A driver on the bench: the test is its instrument and its clock, and keeps all that it puts out.
class Bench : public DriverOutput {
 public:
  explicit Bench(const std::string& entry, const RigOptions& options = {});

  void feed(std::string_view bytes);
  void wait(Duration span);
  /// Moves the clock to the driver's next timeout or poll.
  void wait_for_driver() { wait(due_ - now); }
  void command(const GasMix& mix);
  void stop() { driver_->stop(*this); }
  /// The commands sent since the last call, less their CRs.
  Lines take_sent();

  Instrument instrument;
  RunTime now;
  std::string sent;
  std::map<std::size_t, Values> values;
  Lines interruptions;
  Lines skipped;
  Lines markers;
  std::string last_failure;
  std::string last_condition;
  std::string last_identity;
  std::vector<GasReading> gas_readings;

 private:
  void send(std::string_view bytes) override { sent += bytes; }
  void reading(std::size_t stream, double value) override;
  void samples(std::size_t stream, std::span<const double> block) override;
  void interrupted(std::string_view cause) override { interruptions.emplace_back(cause); }
  void garbage(std::string_view bytes) override { skipped.emplace_back(bytes); }
  void condition(std::string_view text) override { last_condition = text; }
  void identity(std::string_view text) override { last_identity = text; }
  void marker(std::string_view text, Duration /*age*/) override { markers.emplace_back(text); }
  void start_again(std::string_view why) override { last_failure = why; }
  void gas(const GasReading& reading) override { gas_readings.push_back(reading); }
  void tick();

  std::unique_ptr<Driver> driver_;
  RunTime due_;
};

/// Every way to cut `bytes` in two, and also a byte at a time.
std::vector<Lines> every_split(const std::string& bytes);

}  // namespace capnolab
