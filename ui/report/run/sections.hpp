#pragma once

#include <optional>

#include "core/new_output.hpp"
#include "core/store/periods.hpp"
#include "orchestrator/protocol/experiment.hpp"
#include "ui/report/html.hpp"

namespace capnolab {

/// What the sections of a run's report draw on.
struct ReportedRun {
  Recording& recording;
  std::vector<RecordedEvent> events;
  std::vector<Period> periods;
  std::vector<Rule> rules;  ///< none for an imported file
  RunTime end;
};

Html trend_section(const ReportedRun& run, const Progress& progress);
Html condition_section(const ReportedRun& run);
Html score_section(const ReportedRun& run);
Html heart_section(const ReportedRun& run);
Html electrode_section(const ReportedRun& run);

}  // namespace capnolab
