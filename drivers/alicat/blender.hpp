#pragma once

#include <deque>
#include <vector>

#include "drivers/alicat/bus.hpp"
#include "drivers/alicat/sequence.hpp"

namespace capnolab::alicat {

/// Works in rounds: the setpoints that are safe to give, then a poll of every controller, then one reading.
/// Setpoints change only between rounds, so a reading never mixes frames from before and after a change.
/// The exception is shutting CO2, which waits for nothing.
class Blender : public BlenderDriver {
 public:
  Blender(const Bank& bank, const GasMix& safe_mix, Pace pace);

  void start(RunTime now, DriverOutput& out) override { command(now, safe_mix_, out); }
  void command(RunTime now, const GasMix& mix, DriverOutput& out) override;
  void receive(RunTime now, std::string_view bytes, DriverOutput& out) override;
  RunTime tick(RunTime now, DriverOutput& out) override;
  void stop(DriverOutput& out) override;

 private:
  struct Step {
    Request request;
    std::optional<LitresPerMinute> setpoint;  ///< noted when it is sent, since a round can be cut short
  };
  enum class Introduction { due, begun, done };

  std::vector<Setting> next_settings() const;
  void advance(RunTime now, DriverOutput& out);
  void plan_round(RunTime now, bool already_set);
  void plan_introduction(Supply supply);
  void send(RunTime now, Step step, DriverOutput& out);
  void take(RunTime now, const Answer& answer, DriverOutput& out);
  void react_to_trouble(RunTime now, DriverOutput& out);
  void finish_round(RunTime now, DriverOutput& out);
  std::string fault() const;
  GasReading reading() const;

  Bank bank_;
  GasMix safe_mix_;
  Duration watchdog_time_;
  Bus bus_;
  std::vector<Controller> controllers_;
  std::vector<Introduction> introductions_;
  std::vector<std::string> firmware_;
  bool watchdog_refused_ = false;

  GasMix wanted_;
  std::vector<LitresPerMinute> targets_;
  std::string tripped_;  ///< why CO2 was shut; it stays shut until the next command
  bool fault_reported_ = false;
  bool hold_tried_ = false;

  std::deque<Step> round_;
  bool in_round_ = false;
  bool round_follows_command_ = false;
  bool round_is_mixed_ = false;
  RunTime round_due_;
};

}  // namespace capnolab::alicat
