#pragma once

#include <map>
#include <string>
#include <vector>

#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

/// Signals that a person reads off a gauge and types in. Each is repeated once a second, as an instrument's
/// would be, until it runs out.
class TypedValues {
 public:
  explicit TypedValues(const Experiment& experiment) : rig_(experiment.rig), protocol_(experiment.protocol) {}

  /// Of any stream: a pressure typed as absolute needs the ambient one.
  void note(const Reading& reading);
  /// Returns the value in its stream's unit. Throws InputError.
  double enter(RunTime now, const std::string& signal, const Measure& typed);
  /// The readings that are due.
  std::vector<Reading> step(RunTime now);

 private:
  void check(const StreamInfo& stream, double value) const;

  struct Entry {
    double value;
    RunTime entered;
    RunTime due;
  };

  const Rig& rig_;
  const Protocol& protocol_;
  std::map<std::string, Entry> entries_;
  std::optional<double> ambient_;
};

}  // namespace capnolab
