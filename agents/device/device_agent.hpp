#pragma once

#include <optional>
#include <string>
#include <vector>

#include "agents/device/connection.hpp"
#include "agents/rig.hpp"
#include "agents/shell/shell.hpp"

namespace capnolab {

/// Puts one instrument's samples on the run clock and on the bus.
class DeviceAgent : public Agent, protected Connection::Listener {
 public:
  DeviceAgent(Shell& shell, const Rig& rig);

  RunTime step(RunTime now) override;
  int descriptor() const override { return connection_.descriptor(); }
  void report(Heartbeat& heartbeat) const override;
  bool may_leave(RunTime now) override;

 protected:
  Shell& shell() { return shell_; }
  Connection& connection() { return connection_; }
  /// Does nothing if the instrument has no such stream.
  void publish_reading(std::string_view name, double value);

  void opened() override { may_be_in_mid_message_ = true; }
  void closed(const std::string& why) override;

 private:
  struct Outlet {
    StreamInfo info;
    std::optional<SampleClock> clock;
    std::vector<double> pending;
    Duration age{};  // of the last that is pending
    RunTime last_reading;
  };

  void send(std::string_view bytes) override { connection_.write(bytes); }
  void reading(std::size_t stream, double value) override { earlier_reading(stream, value, {}); }
  void earlier_reading(std::size_t stream, double value, Duration age) override;
  void samples(std::size_t stream, std::span<const double> values) override {
    earlier_samples(stream, values, {});
  }
  void earlier_samples(std::size_t stream, std::span<const double> values, Duration age) override;
  void marker(std::string_view text, Duration age) override;
  void present() override { connection_.note_data(shell_.now()); }
  void start_again(std::string_view why) override { connection_.fail(why); }
  void interrupted(std::string_view cause) override;
  void garbage(std::string_view bytes) override;
  void condition(std::string_view text) override { condition_ = text; }
  void identity(std::string_view text) override;
  void gas(const GasReading& /*reading*/) override {}

  bool features_are_listening();
  void flush();
  void record_troubles(RunTime now);

  Shell& shell_;
  Connection connection_;
  std::vector<Outlet> outlets_;
  std::vector<std::string> awaited_features_;
  HostTime started_ = HostClock::now();
  std::string condition_;
  std::string trouble_;
  std::string identity_;
  bool delivering_ = false;
  bool may_be_in_mid_message_ = false;
  bool interruption_recorded_ = true;
  std::int64_t garbage_ = 0;
  std::int64_t garbage_recorded_ = 0;
  std::string garbage_example_;
  HostTime next_garbage_event_;
  HostTime markers_counted_from_;
  int markers_ = 0;
};

}  // namespace capnolab
