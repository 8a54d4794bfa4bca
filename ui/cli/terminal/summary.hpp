#pragma once

#include <string>

#include "core/store/verify.hpp"

namespace capnolab {

/// A few lines on a recording: who, what, how it ended and what was lost.
std::string summarise(Recording& recording, bool live);
std::string summarise(const Verification& verification);

}  // namespace capnolab
