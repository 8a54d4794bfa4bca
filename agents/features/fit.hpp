#pragma once

#include "agents/rig.hpp"

namespace capnolab {

/// Gives a rig every feature whose input it has. `instruments` is for the place of an error. Throws
/// InputError.
void add_features(Rig& rig, const YamlNode& instruments, const Documents& documents);

}  // namespace capnolab
