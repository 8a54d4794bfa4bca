#pragma once

#include "agents/features/stream_times.hpp"
#include "agents/plan.hpp"
#include "agents/rig.hpp"
#include "agents/shell/shell.hpp"
#include "analysis/acoustic/transit.hpp"

namespace capnolab {

/// Vital signs, activity and the time since the last movement, from the rig's acoustic sensors.
class AcousticAgent final : public Agent {
 public:
  AcousticAgent(Shell& shell, const Plan& plan, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime /*now*/) override { return RunTime::max(); }

 private:
  void take_blocks();
  void fill_first_windows();
  void take(const HeartWindow& window);
  void take(const Event& event, RunTime now);
  void tell(const HeartWindow& window, RunTime time);
  void publish(const char* stream, RunTime time, double value);

  Shell& shell_;
  const Rig& rig_;
  const AcousticSetup& setup_;
  Hertz rate_;
  StreamTimes times_;
  std::optional<AcousticVitals> vitals_;
  int quarters_ = 0;                       // of a second, filled in since the sound began
  std::map<std::size_t, Message> blocks_;  // by sensor, until all have the same one
  std::optional<RunTime> last_motion_;
  std::deque<std::pair<RunTime, Seconds>> transits_;
  std::optional<CuffCalibration> cuff_;
  std::string state_;  // the sensor in use, or why none is
  RunTime state_since_;
  std::string told_;
};

}  // namespace capnolab
