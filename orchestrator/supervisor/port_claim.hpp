#pragma once

#include <vector>

#include "agents/rig.hpp"

namespace capnolab {

/// Reserves every port of a rig for as long as the descriptors are held, without opening any. The claims
/// outlast an agent's restart, and die with the process. Throws InputError if a port is absent or taken.
std::vector<Descriptor> claim_ports(const Rig& rig);

}  // namespace capnolab
