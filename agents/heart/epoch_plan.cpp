#include "agents/heart/epoch_plan.hpp"

#include "analysis/heart/hrv.hpp"

namespace capnolab {

std::vector<PlannedEpoch> plan_epochs(const std::vector<Period>& periods, RunTime end, RunTime first) {
  const Duration length = from_seconds(epoch_length.count());
  std::vector<PlannedEpoch> epochs;
  const auto lay_out = [&](RunTime from, RunTime to, const Period* marked) {
    for (; to - from > epoch_slack; from += length) {
      PlannedEpoch& epoch = epochs.emplace_back(
          PlannedEpoch{from, std::min(from + length, to), to - from >= epoch_length - epoch_slack});
      if (marked != nullptr && marked->covers(epoch.start, epoch.end)) epoch.part = marked->pain_part;
      for (const Period& period : periods) {
        if (period.task.empty() && period.start <= from + 1s) epoch.step = period.step;
      }
    }
  };
  RunTime from = first;
  for (const Period& period : periods) {
    if (period.pain_part == PainPart::none || period.end <= first) continue;
    lay_out(from, period.start, nullptr);
    lay_out(std::max(period.start, first), period.end, &period);
    from = period.end;
  }
  lay_out(from, end, nullptr);
  return epochs;
}

}  // namespace capnolab
