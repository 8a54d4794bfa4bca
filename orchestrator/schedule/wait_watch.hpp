#pragma once

#include <optional>

#include "core/bus/status_messages.hpp"
#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

/// How long a wait's condition has held without a break.
class WaitWatch {
 public:
  WaitWatch(WaitSpec spec, const StreamInfo& signal, Pace pace);

  /// `value` is missing if the reading is not usable.
  void take(RunTime time, double value);
  void restart() { since_.reset(); }
  bool met() const { return since_ && until_ - *since_ >= spec_.persistence; }
  WaitStatus status(RunTime now) const;

 private:
  double centre() const;

  WaitSpec spec_;
  Duration longest_silence_;
  std::optional<RunTime> since_;
  RunTime until_;
  double sum_ = 0;
  double count_ = 0;
  double least_ = 0;
  double most_ = 0;
};

}  // namespace capnolab
