#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/bus/gas_messages.hpp"
#include "orchestrator/protocol/experiment.hpp"
#include "sim/body/participant.hpp"

namespace capnolab {

struct Rehearsed {
  std::optional<Ending> stop;
  std::size_t last_step = 0;
  Duration into_step{};
  bool warned = false;  ///< a warning or a forecast came before the stop, or without one
  MmHg highest_tcpco2;
};

/// Takes out the rules whose signals the virtual participant does not have, and returns their names.
/// Throws InputError if a wait or a baseline needs such a signal.
std::vector<std::string> keep_what_can_be_rehearsed(Experiment& experiment);

/// Takes one participant through the real scheduler, monitor and gas gate, with faultless instruments.
Rehearsed rehearse(const Experiment& experiment, const sim::Participant& person, std::uint64_t seed);

}  // namespace capnolab
