#pragma once

#include <array>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "core/units.hpp"

namespace capnolab {

enum class IntervalKind {
  normal,
  ectopic,  ///< it ends or starts at a beat that came too early
  dropout,  ///< a beat is missing from it, or its length is not known
};
constexpr auto enum_names(IntervalKind) { return std::array{"normal", "ectopic", "dropout"}; }

/// From one heartbeat to the next.
struct BeatInterval {
  Seconds end{};
  double ms = missing;
  IntervalKind kind = IntervalKind::normal;
  bool follows = false;  ///< it starts where the one before it ended, and both are normal
};

/// Sets the `kind` and `follows` of intervals by their timing alone. Each is held until the next has come.
class IntervalScreen {
 public:
  std::optional<BeatInterval> push(Seconds end, double ms);
  std::optional<BeatInterval> finish() { return push(Seconds(missing), missing); }

 private:
  IntervalKind judge(double ms, double next);

  std::optional<BeatInterval> held_;
  std::optional<BeatInterval> before_;  // if it adjoins the held one
  bool after_early_beat_ = false;
  std::deque<double> lengths_;
  std::deque<double> changes_;
};

/// The same for a whole series, of which only `end` and `ms` are read.
std::vector<BeatInterval> screen_intervals(std::span<const BeatInterval> intervals);

}  // namespace capnolab
