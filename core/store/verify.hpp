#pragma once

#include <string>
#include <vector>

#include "core/store/recording.hpp"

namespace capnolab {

struct Verification {
  bool sealed = false;    ///< the run closed it; otherwise its end may be missing
  std::string last_hash;  ///< written down elsewhere, this pins the whole recording
  std::int64_t events = 0;
  std::int64_t samples = 0;
  std::vector<std::string> problems;
};

/// Checks the database, the chain of events, every sample and the audio against their digests.
Verification verify(Recording& recording);

}  // namespace capnolab
