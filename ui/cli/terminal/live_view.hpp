#pragma once

#include <thread>

#include "agents/plan.hpp"

namespace capnolab {

/// Shows a run on standard output for as long as it exists: a screen with keys on a terminal, and plain lines
/// otherwise. It is a client on a thread of its own, so a stalled terminal holds up nothing else.
class LiveView {
 public:
  explicit LiveView(const Plan& plan);

 private:
  std::jthread thread_;
};

}  // namespace capnolab
