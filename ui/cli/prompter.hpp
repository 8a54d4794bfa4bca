#pragma once

#include <thread>

#include "agents/plan.hpp"

namespace capnolab {

/// Tells the virtual participant what a real one would be told, such as the workload to reach.
/// It does nothing unless the rig is a simulation that takes cues.
class Prompter {
 public:
  explicit Prompter(const Plan& plan);

 private:
  std::jthread thread_;
};

}  // namespace capnolab
