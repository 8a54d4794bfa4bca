#include <fmt/core.h>

#include "core/json.hpp"
#include "core/text.hpp"
#include "drivers/export/output_file.hpp"
#include "ui/report/washout/report.hpp"

namespace capnolab {

PointResult result_of(const ReviewedPoint& point) {
  const auto estimate = [&](MmHg InspiredAverages::*which) {
    std::vector<double> values;
    for (const auto& breath : point.breaths) {
      if (breath.accepted)
        values.push_back(inspired_pco2(breath.averages.*which, point.record->total_pressure).value);
    }
    return estimate_mean(values);
  };
  return {estimate(&InspiredAverages::twa_max), estimate(&InspiredAverages::twa_min),
          estimate(&InspiredAverages::twa_min_subtracted)};
}

std::string washout_breath_table(const std::vector<SuitTest>& tests) {
  std::string table =
      "subject,run_id,simulated,point,attempt,point_counts,point_reviewed,workload_btu_h,pressure_mmhg,"
      "breath,insp_start_s,insp_end_s,accepted,"
      "twa_max_mmhg,twa_min_mmhg,twa_min_subtracted_mmhg,pico2_max_mmhg,pico2_min_mmhg,pico2_min_subtracted_"
      "mmhg,"
      "auto_insp_start_s,auto_insp_end_s,auto_accepted,auto_reason,auto_twa_max_mmhg,disputed,review\n";
  const auto seconds = [](std::size_t sample) { return static_cast<double>(sample) / washout_rate.value; };
  for (const auto& test : tests) {
    for (const auto& point : read_review(test)) {
      const PointRecord& record = *point.record;
      const auto wet = [&](MmHg dry) { return inspired_pco2(dry, record.total_pressure).value; };
      int number = 0;
      for (const auto& [automatic, opinions, disputed, accepted, start, end, averages] : point.breaths) {
        std::vector<std::string> said(opinions.size());
        std::transform(opinions.begin(), opinions.end(), said.begin(), [](const ReviewEntry& entry) {
          return fmt::format("{}: {} ({})", entry.by, name_of(entry.action), entry.reason);
        });
        table += fmt::format(
            "{},{},{},{},{},{},{},{},{:.1f},{},{:.2f},{:.2f},{},", csv_text(test.facts.at("participant")),
            csv_text(test.facts.at("run_id")), test.experiment.rig.simulated, csv_text(record.spec.name),
            record.attempt, record.set_aside.empty(), point.done(),
            record.spec.workload ? fmt::format("{:.0f}", in_btu_per_hour(*record.spec.workload)) : "",
            record.total_pressure.value, ++number, seconds(start), seconds(end), accepted);
        table += fmt::format("{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},{:.2f},{:.2f},{},{},{:.4f},{},{}\n",
                             averages.twa_max.value, averages.twa_min.value,
                             averages.twa_min_subtracted.value, wet(averages.twa_max), wet(averages.twa_min),
                             wet(averages.twa_min_subtracted), seconds(automatic.start),
                             seconds(automatic.end), automatic.accepted(), csv_text(automatic.reason),
                             automatic.averages.twa_max.value, disputed, csv_text(join(said, "; ")));
      }
    }
  }
  return table;
}

}  // namespace capnolab
