// The section of a run's report on heart rate variability.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "agents/heart/beat_sources.hpp"
#include "agents/heart/epoch_plan.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/report/run/sections.hpp"
#include "ui/report/square.hpp"

namespace capnolab {
namespace {

constexpr std::size_t most_plots = 12;
constexpr std::size_t most_epochs = 120;

Html poincare_plot(const std::string& title, const std::vector<PoincarePoint>& points, PoincareAxis axis) {
  Square square(title, "RR interval, ms");
  for (int tick = 0; tick <= 4; ++tick) {
    const std::string label = fmt::format("{:.0f}", std::lerp(axis.least, axis.most, tick / 4.0));
    square.rule(tick / 4.0, label);
    square.words(Square::x(tick / 4.0), Square::y(0) + 15, label, "middle");
  }
  square.path(fmt::format("M{} {}l200-200", Square::x(0), Square::y(0)), "#aab3bd", 0.8);
  const auto place = [&](PoincarePoint point, int decimals) {
    return fmt::format("{0:.{2}f} {1:.{2}f}", Square::x(axis.share(point.first)),
                       Square::y(axis.share(point.second)), decimals);
  };
  std::set<std::string> dots;
  for (const PoincarePoint point : points) dots.insert(place(point, 0));
  std::string moves;
  for (const auto& dot : dots) moves += "M" + dot + "m-1 0h2";
  square.path(moves, "#35506e", 2);

  const PoincareEllipse ellipse = poincare_ellipse(points);
  moves.clear();
  for (const PoincarePoint point : ellipse.outline()) moves += (moves.empty() ? "M" : "L") + place(point, 1);
  square.path(moves, "#c2571a", 1.5);
  square.words(248, 34, "Up: the next one", "start");
  square.words(248, 58, fmt::format("SD1 {:.1f} ms", ellipse.sd1), "start");
  square.words(248, 74, fmt::format("SD2 {:.1f} ms", ellipse.sd2), "start");
  square.words(248, 90, fmt::format("{} pairs", points.size()), "start");
  return square.html();
}

/// One for each step of half a minute or more, all on one scale.
Html poincare_plots(const ReportedRun& run, const std::vector<BeatInterval>& intervals) {
  std::vector<Period> steps = run.periods;
  std::erase_if(steps, [](const Period& period) { return !period.task.empty() || period.length() < 30s; });
  if (steps.empty() || steps.size() > most_plots) steps = {{.step = "whole recording", .end = run.end + 1s}};
  const PoincareAxis axis = poincare_axis(poincare_points(intervals, {}, Seconds(HUGE_VAL)));
  Html html;
  for (const Period& step : steps) {
    const auto points =
        poincare_points(intervals, step.start.time_since_epoch(), step.end.time_since_epoch());
    if (points.size() > 2) html += poincare_plot("Poincaré plot: " + step.step, points, axis);
  }
  return html;
}

Html epoch_table(const ReportedRun& run, const std::vector<BeatInterval>& intervals) {
  std::vector<std::vector<Html>> rows;
  for (const PlannedEpoch& planned : plan_epochs(run.periods, run.end)) {
    if (!planned.whole) continue;
    const HrvEpoch epoch = measure_epoch(intervals, planned.start.time_since_epoch());
    rows.push_back({format_duration(planned.start.time_since_epoch()), planned.step,
                    decimal(epoch.coverage.value, 0), std::to_string(epoch.ectopic),
                    std::to_string(epoch.dropouts)});
    for (const char* name : {"hr_mean_bpm", "sdrr_ms", "rmssd_ms", "lf_hf_ratio", "breath_rate_mean_per_min"})
      rows.back().emplace_back(decimal(epoch[name], 1));
  }
  if (rows.empty()) return element("p", "There is no whole minute to measure.");
  const bool more = rows.size() > most_epochs;
  rows.resize(std::min(rows.size(), most_epochs));
  return table({"Minute from", "Step", "Normal, %", "Ectopic", "Dropouts", "Heart rate, bpm", "SDRR, ms",
                "RMSSD, ms", "LF/HF", "Breaths/min"},
               rows, 2) +
         element("p",
                 std::string("Flagged intervals are left out, and no difference is taken across them or "
                             "across a gap. A minute needs normal beats for half of its length.") +
                     (more ? " Only the first two hours are listed." : ""),
                 "aside");
}

Html pain_table(const ReportedRun& run) {
  std::vector<std::vector<Html>> rows;
  for (const auto& entry : run.events) {
    if (entry.event.type.starts_with("pain_") || entry.event.type == "ended_early")
      rows.push_back({format_duration(entry.time.time_since_epoch()), describe(entry.event).value_or("")});
  }
  return rows.empty()
             ? Html()
             : element("h2", "Pain") + table({"Run time", "What"}, rows) +
                   element(
                       "p",
                       "A score is advice. It follows any change in the heart's rhythm, whatever its cause.",
                       "aside");
}

}  // namespace

Html heart_section(const ReportedRun& run) {
  const auto intervals = screen_intervals(recorded_intervals(run.recording));
  return (intervals.empty() ? Html()
                            : element("h2", "Heart rate variability") + poincare_plots(run, intervals) +
                                  epoch_table(run, intervals)) +
         pain_table(run);
}

}  // namespace capnolab
