// `analyze ecg` and `analyze hrv`.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "agents/heart/beat_sources.hpp"
#include "analysis/heart/ecg.hpp"
#include "analysis/signal/describe.hpp"
#include "core/json.hpp"
#include "ui/cli/analyses/analysis.hpp"
#include "ui/report/html.hpp"

namespace capnolab {
namespace {

struct FlaggedRow : BeatInterval {
  static void fields(auto& self, auto&& field) {
    field("end_s", self.end);
    field("rr_ms", self.ms);
    field("kind", self.kind);
  }
};

std::vector<FlaggedRow> flagged_among(const std::vector<BeatInterval>& intervals) {
  std::vector<FlaggedRow> rows;
  for (const BeatInterval& interval : intervals) {
    if (interval.kind != IntervalKind::normal) rows.push_back({interval});
  }
  return rows;
}

struct RateRow : EcgRate {
  static void fields(auto& self, auto&& field) {
    field("time_s", self.time);
    field("heart_rate_bpm", self.bpm);
    field("reason", unless_empty(self.reason));
  }
};

struct EcgResult {
  Hertz rate;
  Seconds duration{};
  std::vector<Seconds> beats;
  std::vector<FlaggedRow> flagged;
  std::vector<RateRow> rates;
  Overall overall;

  static void fields(auto& self, auto&& field) {
    field("rate_hz", self.rate);
    field("duration_s", self.duration);
    field("heart_rate_bpm", self.overall.value);
    field("reason", unless_empty(self.overall.reason));
    field("beats_s", self.beats);
    field("flagged", self.flagged);
    field("seconds", self.rates);
  }
};

struct EpochRow : HrvEpoch {
  std::map<std::string, double> by_name() const {
    std::map<std::string, double> named;
    for (const auto& name : hrv_feature_names()) named[name] = (*this)[name];
    return named;
  }

  static void fields(auto& self, auto&& field) {
    field("start_s", self.start);
    field("end_s", self.start + epoch_length);
    field("coverage_pct", self.coverage);
    field("ectopic", self.ectopic);
    field("dropouts", self.dropouts);
    field("reason", unless_empty(self.reason));
    field("features", self.by_name());
  }
};

struct HrvResult {
  Seconds duration{};
  std::vector<EpochRow> epochs;
  std::vector<FlaggedRow> flagged;

  static void fields(auto& self, auto&& field) {
    field("duration_s", self.duration);
    field("epochs", self.epochs);
    field("flagged", self.flagged);
  }
};

}  // namespace

std::string analyze_ecg(const AnalysisOrder& order) {
  const Trace trace = read_ecg(order.file, order.options);
  EcgResult result{trace.rate, Seconds(static_cast<double>(trace.samples.size()) / trace.rate.value)};
  const EcgFindings findings = analyze_whole_ecg(trace.samples, trace.rate);
  for (const Beat& beat : findings.beats) result.beats.push_back(beat.time);
  Tally tally;
  for (const EcgRate& rate : findings.rates) {
    result.rates.push_back({rate});
    if (rate.reason != EcgAnalysis::starting) tally.add(rate.bpm, rate.reason);
  }
  result.flagged = flagged_among(screen_intervals(findings.intervals()));
  result.overall = tally.overall(EcgAnalysis::starting);
  if (order.json) return to_json(result, 2) + "\n";
  return fmt::format("{} beats in {:.1f} s; {} intervals are flagged as ectopic or as dropouts\n",
                     result.beats.size(), result.duration.count(), result.flagged.size()) +
         tally.describe("Heart rate", "bpm", EcgAnalysis::starting);
}

std::string analyze_hrv(const AnalysisOrder& order) {
  const BeatSeries beats = read_beats(order.file, order.options);
  HrvResult result{beats.length, {}, flagged_among(beats.intervals)};
  for (HrvEpoch& epoch : measure_epochs(beats.intervals, {}, beats.length))
    result.epochs.push_back({std::move(epoch)});
  if (result.epochs.empty())
    order.options.caution(
        fmt::format("an epoch is 60 s, and {} has only {:.0f} s", order.file.string(), beats.length.count()));
  if (order.json) return to_json(result, 2) + "\n";

  constexpr std::array shown{
      "hr_mean_bpm", "sdrr_ms", "rmssd_ms", "lf_hf_ratio", "sd1_ms", "sd2_ms", "breath_rate_mean_per_min"};
  std::string text = "start_s  ectopic  dropouts";
  for (const char* name : shown) text += fmt::format("  {}", name);
  for (const EpochRow& epoch : result.epochs) {
    text += fmt::format("\n{:>7.0f}  {:>7}  {:>8}", epoch.start.count(), epoch.ectopic, epoch.dropouts);
    for (const std::string_view name : shown) {
      if (epoch.reason.empty()) text += fmt::format("  {:>{}}", decimal(epoch[name], 1), name.size());
    }
    if (!epoch.reason.empty()) text += "  none: " + epoch.reason;
  }
  return text + fmt::format("\n{} epochs of 60 s; --json gives all {} features\n", result.epochs.size(),
                            hrv_feature_names().size());
}

}  // namespace capnolab
