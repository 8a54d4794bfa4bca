#pragma once

#include <optional>
#include <vector>

#include "core/bus/request.hpp"
#include "core/event.hpp"
#include "orchestrator/safety/finding.hpp"

namespace capnolab {

/// The alarms of a run. High and medium ones latch: they stay until their condition has cleared and a named
/// person has reset them. Low ones go with their condition. An acknowledgement quiets the top alarm only for
/// as long as a sound pause.
class AlarmBoard {
 public:
  static constexpr Duration sound_pause = 2min;

  void update(RunTime now, const std::vector<Finding>& findings, std::vector<Event>& events);
  /// Takes over a lost monitor's alarms, as they stood.
  void inherit(const std::vector<Alarm>& alarms);
  /// Acknowledge, silence and reset.
  Reply request(RunTime now, const Request& request, std::vector<Event>& events);
  void fill(RunTime now, SafetyStatus& status) const;

 private:
  Reply acknowledge(RunTime now, const Request& request, std::vector<Event>& events);
  Reply reset(const Request& request, std::vector<Event>& events);

  std::vector<Alarm> alarms_;
  RunTime quiet_until_ = RunTime::min();
  RunTime mask_off_acknowledged_;
};

}  // namespace capnolab
