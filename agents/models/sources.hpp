#pragma once

#include <cmath>

#include "agents/models/window_kind.hpp"
#include "core/new_output.hpp"

namespace capnolab {

/// What labels the windows of a recording.
enum class LabelBy { co2, step, task };
constexpr auto enum_names(LabelBy) { return std::array{"co2", "step", "task"}; }

/// A clip that has been measured, with what is known of it.
struct LabelledClip {
  std::string person;
  std::string group;
  std::string label;       ///< empty if it is not known
  bool reference = false;  ///< it may serve as the baseline
  Seconds start{};
  ClipWindows measured;
};

/// Clips that share a baseline: those of one recording, or of one person in a list.
struct Sitting {
  std::string source;
  std::string run_id;
  std::string person;
  std::optional<bool> simulated;  ///< a file need not say
  Hertz rate;                     ///< the kind's useful rate
  std::vector<LabelledClip> clips;
};

/// Throws InputError if it has nothing of this kind.
Sitting read_sitting(const WindowKind& kind, const Path& recording, LabelBy label_by,
                     const Progress& progress);

/// One row of a list of files.
struct ListedFile {
  Path path;
  std::string person;
  std::string label;
  std::string group;
  std::string channel;
  bool baseline = false;
  bool simulated = false;
  std::string rate;  ///< for a file that does not state it
  Seconds from{0};   ///< the part of it that is meant
  Seconds to{HUGE_VAL};
};

/// Throws InputError.
std::vector<ListedFile> read_file_list(const Path& list, bool needs_labels);
/// All of one person's files. Throws InputError.
Sitting read_sitting(const WindowKind& kind, const std::string& source, const std::vector<ListedFile>& files,
                     const Progress& progress);

/// Windows that were measured elsewhere. Throws InputError.
std::vector<Sitting> read_window_table(const Path& table, bool needs_labels,
                                       std::vector<std::string>& feature_names);

/// "2,50 %" and "2.5" are the same level. Anything that is no number stays as it is.
Level level_named(const std::string& label);
/// Numbers by value, and then names.
bool comes_before(const Level& a, const Level& b);

}  // namespace capnolab
