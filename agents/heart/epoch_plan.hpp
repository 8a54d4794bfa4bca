#pragma once

#include "core/store/periods.hpp"

namespace capnolab {

struct PlannedEpoch {
  RunTime start;
  RunTime end;
  bool whole = true;
  PainPart part = PainPart::none;
  std::string step;  ///< in which it starts
};

/// Minutes from the start of the run, begun afresh at each end of a step that the pain monitor uses.
/// `first` is the start of one of them, and those before it are left out.
std::vector<PlannedEpoch> plan_epochs(const std::vector<Period>& periods, RunTime end, RunTime first = {});

}  // namespace capnolab
