#pragma once

#include <string>

#include "core/store/verify.hpp"

namespace capnolab {

/// A few lines on a recording: who, what, how it ended and what was lost.
std::string summarise(Recording& recording, bool live);
std::string summarise(const Verification& verification);

/// False if the run commanded gas and did not record that it ended with the safe state confirmed.
bool ended_on_air(Recording& recording);

}  // namespace capnolab
