#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "agents/shell/agent.hpp"
#include "agents/shell/outbox.hpp"
#include "core/bus/bus.hpp"
#include "core/clock/clock_filter.hpp"
#include "core/clock/sample_clock.hpp"
#include "core/event.hpp"
#include "core/stream.hpp"

namespace capnolab {

/// Who a process is in a run.
struct Seat {
  std::string name;
  std::uint32_t epoch = 1;
  Pace pace;
  std::optional<HostTime> origin;  ///< known only to processes that read the supervisor's own clock
  int supervisor_pid = 0;          ///< 0 when it is not this process's parent
  double false_drift_ppm = 0;      ///< for testing the clock fit
};

/// What every process of a run has round its Agent.
class Shell {
 public:
  Shell(Seat seat, std::unique_ptr<Bus> bus);

  /// Returns once the process has been told to leave, the agent has agreed and its data is stored.
  void run(Agent& agent);

  const Seat& seat() const { return seat_; }
  Bus& bus() { return *bus_; }
  RunTime now();

  /// For state that is repeated anyway, so that a lost message does no harm.
  template <class T>
  void publish(const T& body, std::string_view subject = {}) {
    bus_->publish(compose(T::kind, subject, to_json(body)));
  }
  /// These three are published, and kept until the recorder has them.
  void keep(std::string_view kind, std::string json, RunTime time);
  void keep(const Event& event, RunTime time) { keep(Event::kind, to_json(event), time); }
  void keep(const StreamInfo& stream, const SampleClock::Stamp& stamp, std::span<const double> values);

  bool all_stored() const { return outbox_.empty(); }
  void leave();
  bool leaving() const { return leaving_since_.has_value(); }
  bool orphaned() const { return orphaned_since_.has_value(); }

 private:
  HostTime own_clock() const;
  RunTime to_run(HostTime host);
  Message compose(std::string_view kind, std::string_view subject, std::string payload);
  void dispatch(const Message& message, Agent* agent);
  Reply answer(Agent& agent, const Request& request);
  void watch_for_the_end(const Agent& agent);
  HostTime keep_house(const Agent& agent);
  ClockReport clock_report() const;

  Seat seat_;
  std::unique_ptr<Bus> bus_;
  Outbox outbox_;
  ClockFilter filter_;
  RunTime latest_;
  std::map<std::string, std::uint64_t, std::less<>> sample_counts_;
  HostTime next_heartbeat_;
  HostTime next_probe_;
  int probes_to_follow_ = 0;
  HostTime next_clock_report_;
  HostTime next_trim_;
  std::optional<HostTime> leaving_since_;
  std::optional<HostTime> orphaned_since_;
};

}  // namespace capnolab
