#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/statistics/estimate.hpp"
#include "analysis/statistics/repeated_measures.hpp"
#include "core/new_output.hpp"

namespace capnolab {

struct StudyOrder {
  Path folder;
  std::vector<std::string> measures;  ///< slow streams, or NAME_rise; none means those of the exposure study
  bool keep_stopped = false;          ///< use what a run completed before it was stopped
  Progress progress = [](double) {};
};

struct StudyCondition {
  std::string step;
  Percent co2;

  bool operator==(const StudyCondition&) const = default;
};

/// One measure during one task, or during the whole step.
struct StudyTable {
  std::string measure;
  std::string unit;
  std::string task;
  Measurements values;  ///< by participant and condition; some may be missing

  Estimate summary(std::size_t condition) const;
  /// The participants with a value in every condition, whom alone the tests can use.
  Measurements complete() const;
};

struct LeftOut {
  std::string recording;
  std::string participant;
  std::string from;  ///< empty for the whole study, or else a measure
  std::string reason;
};

struct Study {
  std::string protocol;
  bool simulated = false;
  std::vector<std::string> participants;
  std::vector<std::string> recordings;  ///< one for each of them
  std::vector<StudyCondition> conditions;
  std::vector<StudyTable> tables;  ///< by measure, then by task
  std::vector<LeftOut> left_out;
};

/// Throws InputError if no recording can be used, or none has a measure that was asked for.
Study gather_study(const StudyOrder& order);

std::string study_report(const Study& study);
/// By file name.
std::map<std::string, std::string> study_tables(const Study& study);

}  // namespace capnolab
