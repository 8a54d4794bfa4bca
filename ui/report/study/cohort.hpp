#pragma once

#include "core/store/recording.hpp"
#include "ui/report/study/study.hpp"

namespace capnolab {

/// What a protocol compares: its steps on CO2, or else its test points, or else all that are timed.
struct StudyDesign {
  std::vector<StudyCondition> conditions;
  std::vector<std::string> tasks;  // the last is empty, for the whole step
  bool simulated = false;

  bool operator==(const StudyDesign&) const = default;
};

struct StudyRecording {
  Path folder;
  std::string name;
  RunFacts facts;
  StudyDesign design;
  bool completed = false;
};

/// One for each participant, all of one design. Throws InputError if there is none.
std::vector<StudyRecording> choose_recordings(const StudyOrder& order, std::vector<LeftOut>& left_out);

}  // namespace capnolab
