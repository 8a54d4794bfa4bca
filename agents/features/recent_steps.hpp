#pragma once

#include "core/bus/message.hpp"
#include "core/store/periods.hpp"

namespace capnolab {

/// The orchestrator's events, from the step that a live feature is still at. So a long run costs no more than
/// a short one.
class RecentSteps {
 public:
  RecentSteps() = default;
  /// From a recording's, after a restart.
  explicit RecentSteps(std::vector<RecordedEvent> events) : events_(std::move(events)) {}

  /// Passes over any other message.
  void take(const Message& message);
  /// Drops the steps that came before the one in force at `time`.
  void forget_before(RunTime time);
  std::vector<Period> periods(RunTime end) const { return periods_of(events_, end); }

 private:
  std::vector<RecordedEvent> events_;
};

}  // namespace capnolab
