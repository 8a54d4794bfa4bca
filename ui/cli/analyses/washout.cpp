#include "analysis/washout/washout.hpp"

#include <fmt/core.h>

#include "analysis/statistics/estimate.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "ui/cli/analyses/analysis.hpp"

namespace capnolab {
namespace {

constexpr Seconds longest_trace{4 * 3600};

struct WashoutRow {
  Seconds start{};
  Seconds end{};
  bool accepted = false;
  std::optional<std::string> reason;
  InspiredAverages dry;
  MmHg most;
  MmHg least;

  static void fields(auto& self, auto&& field) {
    field("insp_start_s", self.start);
    field("insp_end_s", self.end);
    field("accepted", self.accepted);
    field("reason", self.reason);
    field("twa_max_mmhg", self.dry.twa_max);
    field("twa_min_mmhg", self.dry.twa_min);
    field("twa_min_subtracted_mmhg", self.dry.twa_min_subtracted);
    field("pico2_max_mmhg", self.most);
    field("pico2_min_mmhg", self.least);
  }
};

struct WashoutSummary {
  MmHg pressure;
  Seconds slope_span = plateau_slope_span;
  std::optional<std::string> caution;
  Estimate most;
  Estimate least;
  std::vector<WashoutRow> breaths;

  static void fields(auto& self, auto&& field) {
    field("pressure_mmhg", self.pressure);
    field("slope_span_s", self.slope_span);
    field("caution", self.caution);
    field("accepted", self.most.count);
    field("pico2_max_mmhg", self.most.mean);
    field("pico2_max_precision_mmhg", self.most.precision);
    field("pico2_min_mmhg", self.least.mean);
    field("pico2_min_precision_mmhg", self.least.precision);
    field("breaths", self.breaths);
  }
};

WashoutSummary summarise(const Washout& washout, MmHg total) {
  WashoutSummary summary{total};
  if (!washout.caution.empty()) summary.caution = washout.caution;
  const auto seconds = [](std::size_t sample) {
    return Seconds(static_cast<double>(sample) / washout_rate.value);
  };
  std::vector<double> most;
  std::vector<double> least;
  for (const auto& breath : washout.breaths) {
    const WashoutRow& row = summary.breaths.emplace_back(WashoutRow{
        seconds(breath.start), seconds(breath.end), breath.accepted(),
        breath.accepted() ? std::nullopt : std::optional(breath.reason), breath.averages,
        inspired_pco2(breath.averages.twa_max, total), inspired_pco2(breath.averages.twa_min, total)});
    if (!row.accepted) continue;
    most.push_back(row.most.value);
    least.push_back(row.least.value);
  }
  summary.most = estimate_mean(most);
  summary.least = estimate_mean(least);
  return summary;
}

}  // namespace

std::string analyze_suit_trace(const AnalysisOrder& order) {
  if (!order.pressure)
    throw InputError("PICO2 needs the absolute pressure in the suit; add it, as in --pressure '19 psia'");
  const Trace trace = order.read_co2();
  if (static_cast<double>(trace.samples.size()) > longest_trace.count() * trace.rate.value) {
    throw InputError(order.file.string() + " is longer than four hours; cut it into test points");
  }
  const Washout washout = analyze_washout(resample_for_washout(trace.samples, trace.rate), *order.pressure);
  if (!washout.problem.empty()) throw InputError(order.file.string() + ": " + washout.problem);
  const WashoutSummary summary = summarise(washout, *order.pressure);
  if (order.json) return to_json(summary, 2) + "\n";

  std::string text = "insp_start_s  insp_end_s  twa_max  twa_min  pico2_max  pico2_min  verdict\n";
  for (const auto& row : summary.breaths) {
    text += fmt::format("{:>12.2f}  {:>10.2f}  {:>7.2f}  {:>7.2f}  {:>9.2f}  {:>9.2f}  {}\n",
                        row.start.count(), row.end.count(), row.dry.twa_max.value, row.dry.twa_min.value,
                        row.most.value, row.least.value, row.reason.value_or("accepted"));
  }
  text += fmt::format("Values are in mmHg, at a suit pressure of {:.1f} mmHg.\n", order.pressure->value);
  text += fmt::format("{} of {} breaths accepted in {:.0f} s, with no review.\n", summary.most.count,
                      summary.breaths.size(), static_cast<double>(trace.samples.size()) / trace.rate.value);
  for (const auto& [name, estimate] : {std::pair{"Maximum", summary.most}, {"Minimum", summary.least}}) {
    if (estimate.count > 1)
      text +=
          fmt::format("{} PICO2 {:.2f} +/- {:.2f} mmHg (95 %)\n", name, estimate.mean, estimate.precision);
  }
  return text + (summary.caution ? "Caution: " + *summary.caution + "\n" : "");
}

}  // namespace capnolab
