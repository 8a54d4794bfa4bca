#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/gas.hpp"
#include "core/time.hpp"

namespace capnolab {

/// One complete poll of a blender. What the blender cannot measure, or did not this time, is absent.
struct GasReading {
  bool command_read_back = false;  ///< the device itself reports the setpoints of the latest command()
  std::optional<Percent> co2;
  std::optional<Percent> o2;
  std::optional<LitresPerMinute> flow;
  std::optional<bool> recovery_switch;
  std::string fault;  ///< empty when the device is healthy
};

/// Where a driver puts everything. `stream` is a position in Instrument::streams.
class DriverOutput {
 public:
  virtual ~DriverOutput() = default;

  virtual void send(std::string_view bytes) = 0;
  /// One slow value in the stream's unit, or `missing`.
  virtual void reading(std::size_t stream, double value) = 0;
  /// The same for a value that was true a while ago.
  virtual void earlier_reading(std::size_t stream, double value, Duration /*age*/) { reading(stream, value); }
  /// The next samples of a waveform, with channels interleaved.
  virtual void samples(std::size_t stream, std::span<const double> values) = 0;
  /// The same for samples of which the last was taken a while ago.
  virtual void earlier_samples(std::size_t stream, std::span<const double> values, Duration /*age*/) {
    samples(stream, values);
  }
  /// An event that the instrument has noted.
  virtual void marker(std::string_view /*text*/, Duration /*age*/) {}
  /// An instrument that keeps no schedule is still there, though it has nothing to say.
  virtual void present() {}
  /// Only opening the link afresh can help.
  virtual void start_again(std::string_view /*why*/) {}
  /// Samples were lost, or may have been, so the next ones do not follow on from the last.
  virtual void interrupted(std::string_view cause) = 0;
  /// Bytes that made no sense and were skipped.
  virtual void garbage(std::string_view bytes) = 0;
  /// What the device says is wrong ("sensor off"), or "" once nothing is. Repeats are harmless.
  virtual void condition(std::string_view text) = 0;
  /// Model, serial number and firmware, for the record.
  virtual void identity(std::string_view text) = 0;
  virtual void gas(const GasReading& reading) = 0;
};

/// Turns bytes into samples and commands into bytes. It owns no port and reads no clock.
/// A new driver is made for every opening of the link.
class Driver {
 public:
  virtual ~Driver() = default;

  virtual void start(RunTime now, DriverOutput& out) = 0;
  /// Bytes arrive split anywhere.
  virtual void receive(RunTime now, std::string_view bytes, DriverOutput& out) = 0;
  /// Polls and timeouts. Called after every receive() and at the time it returns, and possibly earlier.
  virtual RunTime tick(RunTime /*now*/, DriverOutput& /*out*/) { return RunTime::max(); }
  /// The last bytes before the link closes.
  virtual void stop(DriverOutput& /*out*/) {}
};

/// start() must begin by commanding the safe mix, and stop() must leave that flowing.
class BlenderDriver : public Driver {
 public:
  /// Called when the wanted mix changes. The driver repeats it until it is read back, and polls at once.
  virtual void command(RunTime now, const GasMix& mix, DriverOutput& out) = 0;
};

}  // namespace capnolab
