#pragma once

#include "orchestrator/protocol/protocol.hpp"

namespace capnolab {

// Both throw InputError.
LitresPerMinute read_flow(const YamlNode& node);
/// With repeats and test points written out. `flow` is for the steps that give none of their own.
std::vector<Step> read_steps(const YamlNode& list, std::optional<LitresPerMinute> flow, Documents& documents);

/// The steps that a study compares: those on CO2; failing those, the test points, or else every timed step.
std::vector<const Step*> conditions_of(const Protocol& protocol);

}  // namespace capnolab
