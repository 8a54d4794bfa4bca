#pragma once

#include <set>

#include "agents/models/sources.hpp"

namespace capnolab {

struct GatherOrder {
  const WindowKind* kind = nullptr;
  std::vector<std::string> inputs;  ///< recordings, folders of them, lists of files, or tables
  bool divergence = true;
  LabelBy label_by = LabelBy::co2;
  std::vector<std::string> levels;  ///< none means all that are found
  bool labelled = true;             ///< if not, an input may also be one sound file
  std::string baseline_file;        ///< for such a file
  Progress progress = [](double) {};

  /// A kind may have no baseline to diverge from.
  bool diverges() const { return divergence && kind->diverge != nullptr; }
};

/// Where some of a model's windows came from.
struct Provenance {
  std::string source;
  std::string run_id;
  std::string person;
  std::optional<bool> simulated;
  std::size_t windows = 0;

  static void fields(auto& self, auto&& field) {
    field("source", self.source);
    field("run_id", self.run_id);
    field("person", self.person);
    field("simulated", self.simulated);
    field("windows", self.windows);
  }
};

struct RefusedClip {
  std::string person;
  std::string group;
  Seconds start{};
  std::string reason;

  static void fields(auto& self, auto&& field) {
    field("person", self.person);
    field("group", self.group);
    field("start_s", self.start);
    field("reason", self.reason);
  }
};

struct Gathered {
  Dataset data;
  Hertz rate;
  std::vector<Provenance> sources;
  std::vector<RefusedClip> refused;
  std::vector<std::string> notes;  ///< what was left out, and who lacks a level

  std::set<std::string> baseline_levels;  ///< of a kind that is paired

  bool is_simulated() const;
};

/// Measures every window. One that is the baseline is no example. Throws InputError.
Gathered gather_windows(const GatherOrder& order);

}  // namespace capnolab
