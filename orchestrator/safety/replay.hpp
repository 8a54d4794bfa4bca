#pragma once

#include <optional>
#include <vector>

#include "core/store/recording.hpp"
#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

struct Decision {
  RunTime time;
  Event event;

  static void fields(auto& self, auto&& field) {
    field("time_s", self.time);
    Event::fields(self.event, field);
  }
};

/// What the safety monitor decided in the run: stops, alarms, and its answers to people.
std::vector<Decision> recorded_decisions(Recording& recording);

/// Puts the journal through a new monitor with the recording's own rules.
std::vector<Decision> replay_decisions(Recording& recording);

/// The same with other rules. It ends at the first stop, real or supposed, since the gas and so the
/// participant would have differed from then on. Throws InputError if the rules do not fit the recording.
std::vector<Decision> replay_decisions(Recording& recording, const std::vector<Rule>& other_rules);

/// The position of the first decision that differs, or nothing if all agree to the nanosecond.
std::optional<std::size_t> first_difference(const std::vector<Decision>& a, const std::vector<Decision>& b);

}  // namespace capnolab
