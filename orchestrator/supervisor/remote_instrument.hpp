#pragma once

#include "agents/network/remote_bus.hpp"

namespace capnolab {

/// Supplies an instrument to one run from another computer, and returns when that run is over.
/// `pulse` is a descriptor to write to as a sign of life, or -1. `drift_ppm` falsifies this computer's clock,
/// for testing, and is refused unless the rig is simulated. Throws InputError.
void serve_instrument(RemoteSession session, int pulse, double drift_ppm);

}  // namespace capnolab
