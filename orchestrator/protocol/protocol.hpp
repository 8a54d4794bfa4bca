#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/gas.hpp"
#include "core/store/periods.hpp"
#include "core/yaml.hpp"
#include "orchestrator/protocol/rule.hpp"
#include "orchestrator/protocol/task.hpp"

namespace capnolab {

/// The mean of each signal over the last stretch of a step.
struct BaselineSpec {
  std::vector<std::string> signals;
  Duration window = 30s;
};

struct Band {
  Percent within;
  std::optional<Measure> target;  ///< absent: the signal's own mean
};

struct WaitSpec {
  std::string signal;
  Threshold threshold;
  Duration persistence{};
  bool stop_on_timeout = true;
  std::optional<Band> band;  ///< in place of the threshold

  std::string describe() const;
};

/// A confirmation that needs a signal to be in range, and asks for it if it is a typed one.
struct ReadingSpec {
  std::string signal;
  Range range;
  Measure typical;  ///< what an unattended run types
};

enum class PointPart { settling, recording, check };

struct PointSpec {
  std::string name;
  std::optional<Watts> workload;  ///< absent: rest
  PointPart part = PointPart::settling;
};

/// What the virtual participant does in a step, which a real one would do by being told.
enum class Pretence { resting, moving, in_pain };

/// A step is timed unless it has a `confirm` or a `wait`.
struct Step {
  std::string name;
  std::string where;          ///< file and line
  std::optional<GasMix> mix;  ///< absent: the rig's safe state
  Duration duration{};        ///< for a wait, its timeout; none for a confirmation
  Duration longest_extension{};
  std::vector<Task> tasks;
  std::optional<BaselineSpec> baseline;
  std::string confirm;
  std::optional<WaitSpec> wait;
  std::string instructions;
  std::optional<ReadingSpec> reading;
  std::optional<PointSpec> point;
  bool reference =
      false;  ///< with no quiet task in the protocol, the baseline of the breath is taken in this step

  PainPart pain_part = PainPart::none;
  bool may_end_early = false;
  Pretence pretence = Pretence::resting;

  /// A steady state is expected well before its timeout.
  Duration expected_duration() const { return point && wait ? wait->persistence : duration; }
  bool records_point() const { return point && point->part == PointPart::recording; }

  /// Whether the gas is anything that should not be breathed for an open-ended time.
  bool is_exposure() const { return mix && (mix->has_co2() || mix->o2); }
};

struct Protocol {
  std::string name;
  std::string file;
  std::vector<std::string> checklist;
  std::vector<Rule> rules;
  std::vector<Step> steps;     ///< with repeats written out
  Duration after_stop = 5min;  ///< of recording and monitoring on the safe gas
  bool debrief = false;  ///< the recording stays open until someone has cleared the participant to leave
  bool needs_safety_console = false;

  /// With every wait run to its timeout, and no time for confirmations.
  Duration duration() const;
  Duration expected_duration() const;
  bool has_test_points() const;
  bool has_exposure() const;
  bool any_task(const std::function<bool(const Task&)>& test) const;
  /// The first step at whose end `signal` gets a baseline.
  std::optional<std::size_t> baseline_step(std::string_view signal) const;
};

/// Reads the document "protocol", loading it from `path` if need be, and checks all that needs no rig.
/// Throws InputError.
Protocol read_protocol(Documents& documents, const Path& path = {});

}  // namespace capnolab
