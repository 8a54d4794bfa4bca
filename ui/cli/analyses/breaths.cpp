#include <fmt/core.h>

#include "analysis/capnogram/capnogram.hpp"
#include "analysis/flow/flow.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "ui/cli/analyses/analysis.hpp"

namespace capnolab {
namespace {

struct CapnogramRow : CapnogramBreath {
  static void fields(auto& self, auto&& field) {
    field("insp_start_s", self.inspiration_start);
    field("insp_end_s", self.inspiration_end);
    field("etco2_mmhg", self.end_tidal);
    field("inspired_co2_mmhg", self.inspired);
  }
};

struct FlowRow : FlowBreath {
  static void fields(auto& self, auto&& field) {
    field("start_s", self.start);
    field("insp_end_s", self.end);
    field("tidal_volume_l", self.tidal_volume);
    field("peak_flow_l_min", self.peak_flow);
    field("breath_rate_per_min", self.rate_per_min);
    field("minute_ventilation_l_min", self.minute_ventilation);
  }
};

template <class Row>
struct Breaths {
  Hertz rate;
  Seconds duration{};
  std::vector<Row> breaths;

  static void fields(auto& self, auto&& field) {
    field("rate_hz", self.rate);
    field("duration_s", self.duration);
    field("breaths", self.breaths);
  }
  std::string total() const {
    return fmt::format("{} breaths in {:.1f} s\n", breaths.size(), duration.count());
  }
};

template <class Row, class Analysis>
Breaths<Row> find_breaths(Trace trace, double scale) {
  for (double& sample : trace.samples) sample *= scale;
  Breaths<Row> result{trace.rate, Seconds(static_cast<double>(trace.samples.size()) / trace.rate.value)};
  Analysis analysis(trace.rate);
  for (const auto& breath : analysis.push(trace.samples)) result.breaths.push_back({breath});
  for (const auto& breath : analysis.finish()) result.breaths.push_back({breath});
  return result;
}

std::string cell(double value, int decimals) {
  return std::isnan(value) ? "--" : fmt::format("{:.{}f}", value, decimals);
}

}  // namespace

std::string analyze_capnogram(const AnalysisOrder& order) {
  const auto result = find_breaths<CapnogramRow, CapnogramAnalysis>(order.read_co2(), 1);
  if (order.json) return to_json(result, 2) + "\n";
  std::string text = "insp_start_s  insp_end_s  etco2_mmhg  inspired_co2_mmhg\n";
  for (const auto& breath : result.breaths) {
    text += fmt::format("{:>12.2f}  {:>10}  {:>10.1f}  {:>17.1f}\n", breath.inspiration_start.count(),
                        cell(breath.inspiration_end.value_or(Seconds(missing)).count(), 2),
                        breath.end_tidal.value, breath.inspired.value);
  }
  return text + result.total();
}

std::string analyze_flow(const AnalysisOrder& order) {
  Trace trace = order.read_waveform({"flow"});
  const Unit unit = trace.unit;
  if (unit.dimension != Dimension::flow)
    throw InputError(fmt::format("the unit must be {}, not '{}'", describe(Dimension::flow), unit.name));
  const auto result = find_breaths<FlowRow, FlowAnalysis>(std::move(trace), unit.in_base);
  if (order.json) return to_json(result, 2) + "\n";
  std::string text = " start_s  tidal_volume_l  breath_rate_per_min  minute_ventilation_l_min\n";
  for (const auto& breath : result.breaths) {
    text +=
        fmt::format("{:>8.2f}  {:>14.3f}  {:>19}  {:>24}\n", breath.start.count(), breath.tidal_volume.value,
                    cell(breath.rate_per_min, 1), cell(breath.minute_ventilation.value, 1));
  }
  return text + result.total();
}

}  // namespace capnolab
