#include "ui/report/washout/report.hpp"

#include <fmt/core.h>

#include <set>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/report/figure.hpp"

namespace capnolab {
namespace {

using Cells = std::vector<std::vector<Html>>;

std::string with_interval(const Estimate& estimate) {
  if (std::isnan(estimate.precision)) return decimal(estimate.mean, 2);
  return fmt::format("{:.2f} ({:.2f} to {:.2f})", estimate.mean, estimate.mean - estimate.precision,
                     estimate.mean + estimate.precision);
}

/// What still stands between the report and a signature.
std::vector<std::string> unfinished(const std::vector<SuitTest>& tests) {
  std::vector<std::string> points;
  for (const auto& test : tests) {
    for (const auto& point : read_review(test)) {
      if (!point.record->set_aside.empty() || point.done()) continue;
      points.push_back((tests.size() > 1 ? test.facts.at("participant") + " " : "") + point.record->title() +
                       (point.disputes() > 0 ? " (reviewers disagree)" : ""));
    }
  }
  return points;
}

Html results(const std::vector<ReviewedPoint>& points) {
  Cells figures;
  Cells counts;
  for (const auto& point : points) {
    const PointRecord& record = *point.record;
    if (!record.set_aside.empty()) continue;
    const PointResult result = result_of(point);
    figures.push_back({record.title(), decimal(in_btu_per_hour(record.metabolic_rate), 0),
                       decimal(record.total_pressure.value, 0), with_interval(result.most),
                       with_interval(result.least), with_interval(result.least_subtracted)});
    std::array<int, 5> rejected{};  // by Rejection, where `none` stands for a reviewer's own
    int overruled = 0;
    for (const auto& breath : point.breaths) {
      if (!breath.accepted) ++rejected.at(static_cast<std::size_t>(breath.automatic.rejection));
      overruled += breath.overruled() ? 1 : 0;
    }
    auto& row = counts.emplace_back(std::vector<Html>{record.title(), std::to_string(point.breaths.size()),
                                                      std::to_string(result.most.count)});
    for (const int count : {rejected[1], rejected[2], rejected[3], rejected[4], rejected[0], overruled})
      row.emplace_back(std::to_string(count));
  }
  if (figures.empty()) return element("p", "No point has a whole recording.");
  return element("h3", "PICO2 in mmHg: the mean of the accepted breaths, with its 95 % confidence interval") +
         table({"Point", "Metabolic rate, BTU/h", "Pressure, mmHg", "Maximum", "Minimum",
                "Minimum, subtracted"},
               figures, 1) +
         element("h3", "Breaths, and why they were rejected") +
         table({"Point", "Found", "Accepted", "Phase I", "Phase II", "Phase III", "Too short",
                "By a reviewer", "Changed in review"},
               counts, 1);
}

Html review_notes(const ReviewedPoint& point) {
  std::vector<std::string> notes;
  for (std::size_t i = 0; i < point.breaths.size(); ++i) {
    const ReviewedBreath& breath = point.breaths[i];
    std::vector<std::string> said;
    for (const auto& entry : breath.opinions) {
      const bool moved = entry.start != breath.automatic.start || entry.end != breath.automatic.end;
      said.push_back(fmt::format("{} {}ed it{} ({})", entry.by, name_of(entry.action),
                                 moved ? " with other bounds" : "", entry.reason));
    }
    if (said.empty()) continue;
    notes.push_back(fmt::format(
        "Breath {}, automatically {}: {}.{}", i + 1, breath.automatic.accepted() ? "accepted" : "rejected",
        join(said, "; "), breath.disputed ? " THE REVIEWERS DISAGREE, so the automatic result stands." : ""));
  }
  return element("p",
                 point.signed_by.empty() ? "Not yet signed off by a reviewer."
                                         : "Reviewed by " + join(point.signed_by, ", ") + ".",
                 "aside") +
         bullet_list(notes);
}

Html trace(const ReviewedPoint& point) {
  constexpr double strip_s = 120;
  const PointRecord& record = *point.record;
  const auto seconds = [](std::size_t sample) { return static_cast<double>(sample) / washout_rate.value; };
  Html html = element("h3", fmt::format("{} (target: {}), from {} in the run", record.title(),
                                        describe_workload(record.spec.workload),
                                        format_duration(record.start.time_since_epoch())));
  if (!record.set_aside.empty())
    return html + element("p", "Set aside: " + record.set_aside + ". Its breaths are in the CSV file.");
  if (!record.washout.problem.empty())
    html += element("p", "No result: " + record.washout.problem + ".", "notice");
  const double length = seconds(record.pco2.size());
  const int strips = static_cast<int>(std::ceil(length / strip_s - 0.05));
  for (int strip = 0; strip < strips; ++strip) {
    Figure figure(strip == 0 ? "PCO2, mmHg" : "", strip * length / strips, (strip + 1) * length / strips,
                  true, 112);
    for (std::size_t i = 0; i < record.pco2.size(); ++i) {
      figure.add(seconds(i), record.pco2[i]);
      figure.include(record.pco2[i]);
    }
    figure.include(0);
    for (const auto& breath : point.breaths) {
      figure.shade(seconds(breath.start), seconds(breath.end),
                   breath.accepted ? Figure::Shade::accepted : Figure::Shade::rejected);
    }
    html += figure.svg();
  }
  return element("div", html, "together") + review_notes(point);
}

Html termination(const SuitTest& test) {
  Cells rules;
  for (const auto& rule : test.experiment.protocol.rules) {
    rules.push_back(
        {fmt::format("{} {}{}", rule.signal, rule.describe(), rule.example ? " (an example limit)" : ""),
         rule.stops ? "Stop" : "Alarm", rule.advice});
  }
  static const std::set<std::string> noted{"stop",          "note",          "symptom", "point_repeated",
                                           "point_skipped", "point_refused", "paused",  "process_lost"};
  Cells incidents;
  for (const auto& entry : test.events) {
    const bool alarm = entry.event.type == "alarm_raised" && entry.event.details.at("priority") > 1;
    if (alarm || noted.contains(entry.event.type))
      incidents.push_back(
          {format_duration(entry.time.time_since_epoch()), describe(entry.event).value_or("")});
  }
  return element("h3", "Termination criteria (4.5)") +
         (rules.empty() ? element("p", "The protocol sets none.")
                        : table({"Criterion", "Action", "Instruction"}, rules)) +
         element("h3", "Incidents and notes") +
         (incidents.empty() ? element("p", "None.") : table({"Run time", "What"}, incidents));
}

Html calibration(const SuitTest& test) {
  Cells rows;
  for (const auto& entry : test.experiment.rig.instruments) {
    for (const auto& record : entry.instrument.calibrations) {
      rows.push_back({record.stream,
                      record.made ? format_utc(*record.made).substr(0, 16) + "Z" : "not recorded",
                      record.valid_for ? format_duration(*record.valid_for) : "not stated", record.technician,
                      record.certificate});
    }
  }
  return element("div",
                 element("h3", "Calibration (4.1)") +
                     table({"Channel", "Calibrated", "Valid for", "Technician", "Gas certificate"}, rows) +
                     element("p",
                             "The program begins no point that would outlast the CO2 calibration. It cannot "
                             "check that a reference is traceable, "
                             "so that rests on this statement: I attest that all test equipment was within "
                             "calibration for this test.") +
                     element("div", "Laboratory technician, signature and date", "signature"),
                 "together");
}

Html subject_section(const SuitTest& test) {
  const auto points = read_review(test);
  const auto deviations = deviations_of(test);
  const RunFacts& facts = test.facts;
  Html html =
      element("h2", "Subject " + facts.at("participant")) +
      fact_list({{"Protocol and rig", facts.at("protocol") + "; " + facts.at("rig")},
                 {"Started", facts.at("started_utc")},
                 {"Test conductor", facts.at("operator")},
                 {"Outcome", name_of(test.ending.outcome) + ": " + test.ending.reason},
                 {"Run", facts.at("run_id")}}) +
      results(points) + element("h3", "Deviations from the standard set-up") +
      (deviations.empty() ? element("p", "None that the program can see.") : bullet_list(deviations)) +
      termination(test) + calibration(test) + element("h2", "Traces of subject " + facts.at("participant")) +
      element("p", "Accepted inspirations are shaded, and rejected ones hatched.", "aside");
  for (const auto& point : points) html += trace(point);
  return html;
}

/// Those who are stopped tend to have the most CO2, so a table without them would look better than it is.
Html absences(const std::vector<SuitTest>& tests) {
  std::vector<std::string> lines;
  for (const auto& test : tests) {
    std::set<std::size_t> counted;
    for (const auto& point : read_review(test)) {
      if (point.record->set_aside.empty() && result_of(point).most.count > 0)
        counted.insert(point.record->step);
    }
    std::vector<std::string> lacking;
    const auto& steps = test.experiment.protocol.steps;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      if (steps[i].records_point() && !counted.contains(i)) lacking.push_back(steps[i].name);
    }
    if (!lacking.empty())
      lines.push_back(fmt::format("{} has no result for {} ({}: {}).", test.facts.at("participant"),
                                  join(lacking, ", "), name_of(test.ending.outcome), test.ending.reason));
  }
  if (lines.empty()) return {};
  return element(
      "div",
      Html("These are left out, which makes the figures too low if it was high CO2 that stopped them.") +
          bullet_list(lines),
      "notice");
}

Html across_subjects(const std::vector<SuitTest>& tests, std::optional<MmHg> cutoff) {
  // By workload, then by subject. A subject who was tested twice still counts once.
  std::map<double, std::map<std::string, std::vector<PointResult>>> workloads;
  for (const auto& test : tests) {
    for (const auto& point : read_review(test)) {
      const PointResult result = result_of(point);
      const double workload =
          std::round(in_btu_per_hour(point.record->spec.workload.value_or(Watts{})) / 10) * 10;
      if (point.record->set_aside.empty() && result.most.count > 0)
        workloads[workload][test.facts.at("participant")].push_back(result);
    }
  }
  const auto percent = [](double probability) {
    return probability > 0.999       ? "> 99.9 %"
           : probability < 0.001     ? "< 0.1 %"
           : std::isnan(probability) ? "–"
                                     : decimal(100 * probability, 1) + " %";
  };
  Html html = element("h2", "Across subjects (5.2.2)") + absences(tests);
  for (const auto& [name, which] :
       {std::pair{"Maximum", &PointResult::most}, {"Minimum", &PointResult::least}}) {
    Cells rows;
    for (const auto& [workload, subjects] : workloads) {
      std::vector<double> means;
      for (const auto& [subject, repeats] : subjects) {
        double& mean = means.emplace_back();
        for (const auto& repeat : repeats) mean += (repeat.*which).mean / static_cast<double>(repeats.size());
      }
      const Estimate estimate = estimate_mean(means);
      rows.push_back({workload == 0 ? "rest" : with_unit(workload, "BTU/h"), std::to_string(estimate.count),
                      with_interval(estimate), decimal(estimate.precision, 2),
                      decimal(estimate.deviation, 2)});
      if (!cutoff) continue;
      rows.back().emplace_back(percent(probability_mean_below(estimate, cutoff->value)));
      rows.back().emplace_back(percent(probability_next_below(estimate, cutoff->value)));
    }
    std::vector<Html> headings{"Workload", "Subjects", "Estimate (95 % interval)", "Precision, ±",
                               "SD between subjects"};
    if (cutoff) {
      for (const char* whose : {"Mean", "Next subject"})
        headings.emplace_back(fmt::format("{} under {}", whose, with_unit(cutoff->value, "mmHg")));
    }
    html += element("h3", fmt::format("{} PICO2, mmHg", name)) + table(headings, rows, 1);
  }
  return html + element("p",
                        "Each subject counts once, by the mean of their accepted breaths. Subjects are taken "
                        "to be normally distributed. The probabilities "
                        "are posterior ones, under a prior that is flat in the mean and in the logarithm of "
                        "the SD. They need two subjects or more.",
                        "aside");
}

Html method() {
  return element("h2", "Method") +
         element("p", fmt::format("Breaths were found and judged by section 6 and Appendix A of NASA's "
                                  "standard testing procedure for suit CO2 (April 2020), which sets "
                                  "no pass or fail. The 3 mmHg/s rule of Phase II was applied to the "
                                  "least-squares slope over {:.2f} s, from where the downstroke "
                                  "levels off. Phase III allows for twice the analyzer's accuracy of 0.02 %. "
                                  "PICO2 is F × (P − 47 mmHg).",
                                  plateau_slope_span.count())) +
         element("p",
                 "The procedure describes its minimum in two ways. Minimum multiplies the nine samples after "
                 "the start of inspiration by the factors of "
                 "Table 3, as 6.4.3.4 says. Minimum, subtracted takes that product away from them, as "
                 "Appendix B says.") +
         element("p",
                 "A point's interval treats its breaths as independent. Neighbouring breaths are alike, so "
                 "it is somewhat too narrow, and it leaves out "
                 "the analyzer's own error.") +
         element("div",
                 element("div", "Test conductor, signature and date", "signature") +
                     element("div", "Reviewer, signature and date", "signature"),
                 "together");
}

}  // namespace

std::string washout_report(const std::vector<SuitTest>& tests, std::optional<MmHg> cutoff) {
  const auto open = unfinished(tests);
  const std::string title = std::string(open.empty() ? "" : "DRAFT: ") + "Suit CO2 washout test";
  Html body = element("h1", title);
  if (tests.front().experiment.rig.simulated)
    body += element("p", "SIMULATED: no real suit and no real subject.", "notice");
  if (!open.empty())
    body += element(
        "p", "This is a draft until the breath review (6.3.4) is done. Still open: " + join(open, "; ") + ".",
        "notice");
  if (tests.size() > 1 || cutoff) body += across_subjects(tests, cutoff);
  for (const auto& test : tests) body += subject_section(test);
  return page(title, body + method());
}

bool write_washout_report(const std::vector<SuitTest>& tests, std::optional<MmHg> cutoff, const Path& html) {
  std::set<std::string> runs;
  for (const auto& test : tests) {
    if (!runs.insert(test.facts.at("run_id")).second)
      throw InputError(test.folder.string() + " is given twice");
    if (test.experiment.rig.simulated != tests.front().experiment.rig.simulated)
      throw InputError("simulated and real tests cannot go into one report");
  }
  write_file(html, washout_report(tests, cutoff));
  write_file(Path(html).replace_extension(".csv"), washout_breath_table(tests));
  return !unfinished(tests).empty();
}

}  // namespace capnolab
