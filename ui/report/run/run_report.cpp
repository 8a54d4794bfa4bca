#include "ui/report/run/run_report.hpp"

#include <fmt/core.h>

#include <set>

#include "agents/plan.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/report/run/sections.hpp"

namespace capnolab {
namespace {

using Cells = std::vector<std::vector<Html>>;

constexpr std::size_t most_rows = 300;

std::string when(RunTime time) { return format_duration(time.time_since_epoch()); }

Html listing(const char* title, const std::vector<Html>& headings, Cells rows,
             std::size_t first_number = 99) {
  if (rows.empty()) return element("h2", title) + element("p", "None.");
  const std::size_t more = rows.size() - std::min(rows.size(), most_rows);
  rows.resize(rows.size() - more);
  return element("h2", title) + table(headings, rows, first_number) +
         (more > 0 ? element("p", fmt::format("And {} more, which a CSV export lists.", more), "aside")
                   : Html());
}

Html outcome(const ReportedRun& run) {
  RunFacts facts = run.recording.facts();
  const Ending ending = run.recording.ending();
  const bool live = ending.outcome == Outcome::interrupted && is_live(run.recording.folder());
  const bool imported = facts.contains("imported_from");
  Html html = element("h1", facts["protocol"]);
  if (facts["simulated"] == "true")
    html += element("p", "SIMULATED: no real gas and no real participant.", "notice");
  std::string result = title_of(name_of(ending.outcome)) +
                       (ending.outcome == Outcome::completed ? "" : " at " + when(ending.time)) + ": " +
                       ending.reason;
  if (live) result = "Still running when this was written.";
  if (ending.outcome != Outcome::completed) html += element("p", result, "notice");
  if (!live && !ended_on_air(run.recording))
    html += element("p", "Air was NOT confirmed when the recording ended.", "notice");

  std::vector<std::pair<std::string, Html>> lines{
      {"Participant", facts["participant"]},
      {imported ? "Imported by" : "Operator", facts["operator"]},
      {imported ? "Format" : "Rig", facts["rig"]},
      {"Started", facts["started_utc"] + (imported ? " (" + facts["started_by"] + ")" : "")},
      {"Length", when(run.end)}};
  if (ending.outcome == Outcome::completed) lines.emplace_back("Outcome", result);
  for (const auto& [id, time, utc, source, event, hash] : run.events) {
    if (event.type == "baseline")
      lines.emplace_back("Baseline of " + title_of(event.name), event.text + ", at " + when(time));
    if (event.type == "cleared_to_leave") lines.emplace_back("Cleared to leave by", event.name);
  }
  lines.emplace_back("Run", facts["run_id"]);
  if (!run.events.empty()) lines.emplace_back("Last hash", element("span", run.events.back().hash, "aside"));
  return html + fact_list(lines);
}

Html alarms(const ReportedRun& run) {
  Cells rows;
  std::map<std::string, std::size_t> latest;
  for (const auto& [id, time, utc, source, event, hash] : run.events) {
    if (event.type == "alarm_raised") {
      const double priority = event.details.contains("priority") ? event.details.at("priority") : 1;
      latest[event.name] = rows.size();
      rows.push_back({when(time), priority > 2 ? element("b", "High") : Html(priority > 1 ? "Medium" : "Low"),
                      event.text, "", ""});
    }
    if (!latest.contains(event.name)) continue;
    if (event.type == "alarm_acknowledged") rows[latest[event.name]][3] = when(time) + ", " + event.who;
    if (event.type == "alarm_cleared") rows[latest[event.name]][4] = when(time);
  }
  return listing("Alarms", {"Raised", "Priority", "Alarm", "Acknowledged", "Cleared"}, rows);
}

Html notes(const ReportedRun& run) {
  static const std::set<std::string> shown{"note",
                                           "symptom",
                                           "paused",
                                           "resumed",
                                           "extended",
                                           "stop",
                                           "entered",
                                           "point_repeated",
                                           "point_skipped",
                                           "point_refused",
                                           "wait_timed_out",
                                           "preflight_warning",
                                           "process_lost",
                                           "task_trouble",
                                           "task_unscored",
                                           "sound_paused",
                                           "cleared_to_leave",
                                           "debrief_skipped",
                                           "recovery_cut_short",
                                           "signal_withheld",
                                           "cuff_calibrated",
                                           "cuff_unused"};
  Cells rows;
  for (const auto& entry : run.events) {
    if (shown.contains(entry.event.type))
      rows.push_back({when(entry.time), describe(entry.event).value_or("")});
  }
  return listing("Notes and incidents", {"Run time", "What"}, rows);
}

Html gaps(const ReportedRun& run) {
  Cells rows;
  for (const Gap& gap : run.recording.gaps()) {
    rows.push_back({when(gap.start), gap.stream, gap.cause, decimal(to_seconds(gap.end - gap.start), 2),
                    std::to_string(gap.samples)});
  }
  std::vector<std::string> empty;
  for (const auto& stream : run.recording.streams()) {
    if (stream.samples == 0) empty.push_back(stream.info.name);
  }
  return listing("Gaps", {"From", "Stream", "Cause", "Seconds", "Samples lost"}, rows, 3) +
         (empty.empty() ? Html() : element("p", "No data at all: " + join(empty, ", ") + "."));
}

Html clocks(const ReportedRun& run) {
  Cells rows;
  auto found = run.recording.database().query(
      "SELECT source, min(shared), count(DISTINCT epoch), avg(round_trip_s), avg(abs(error_s)), "
      "max(abs(error_s)), avg(drift_ppm) FROM clocks "
      "WHERE source IN (SELECT source FROM streams) GROUP BY source");
  while (found.next()) {
    rows.push_back({found.text(0), found.integer(1) != 0 ? "shared" : "fitted",
                    std::to_string(found.integer(2)), decimal(1e3 * found.number(3), 3),
                    decimal(1e3 * found.number(4), 3), decimal(1e3 * found.number(5), 3),
                    decimal(found.number(6), 1)});
  }
  if (rows.empty()) return element("h2", "Clock quality") + element("p", "No clock was measured.");
  return listing("Clock quality",
                 {"Process", "Clock", "Starts", "Round trip, ms", "Mean error, ms", "Worst error, ms",
                  "Drift, ppm"},
                 rows, 2) +
         element("p",
                 "A shared clock is the run's own, and its error is that of a fit which is kept only as a "
                 "check. For a fitted clock, on "
                 "another computer, the error is a bound. Neither includes an instrument's own delay.",
                 "aside");
}

Html rules(const ReportedRun& run) {
  Cells rows;
  for (const Rule& rule : run.rules) {
    rows.push_back(
        {rule.name,
         title_of(rule.signal) + " " + rule.describe() + (rule.example ? " (an example limit)" : ""),
         element("span",
                 rule.warning ? with_unit(rule.warning->limit.value, rule.warning->limit.unit.name) : "",
                 "unbroken"),
         rule.stops ? "Stop" : "Alarm"});
  }
  return listing("Rules in force", {"Rule", "Acts on", "Warns at", "Action"}, rows);
}

}  // namespace

std::string run_report(Recording& recording, const Progress& progress) {
  ReportedRun run{recording, recording.events(), {}, {}, recording.end()};
  run.periods = periods_of(run.events, run.end);
  RunFacts facts = recording.facts();
  const bool imported = facts.contains("imported_from");
  if (!imported) run.rules = read_experiment(recording.documents()).protocol.rules;
  Html body = outcome(run);
  if (!imported) body += alarms(run);
  body += notes(run) + trend_section(run, progress) + heart_section(run) + electrode_section(run) +
          score_section(run) + condition_section(run) + gaps(run);
  if (!imported) body += clocks(run) + rules(run);
  return page(facts["participant"] + ": " + facts["protocol"], body);
}

}  // namespace capnolab
