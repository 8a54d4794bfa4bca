#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <string>

#include "core/units.hpp"

namespace capnolab {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

/// This computer's CLOCK_MONOTONIC. It means nothing on another computer.
using HostClock = std::chrono::steady_clock;
using HostTime = HostClock::time_point;

/// The clock that every process of a run shares. It has no now(): time is always handed in.
struct RunClock {
  using duration = Duration;
};
using RunTime = std::chrono::time_point<RunClock>;

constexpr double to_seconds(Duration duration) { return Seconds(duration).count(); }
constexpr double to_seconds(RunTime time) { return to_seconds(time.time_since_epoch()); }
inline Duration from_seconds(double seconds) { return Duration(std::llround(seconds * 1e9)); }

/// How fast the run clock goes against the wall. Only a simulated rig has a speed other than 1.
struct Pace {
  double speed = 1;

  Duration in_run(Duration wall) const { return from_seconds(to_seconds(wall) * speed); }
  Duration on_wall(Duration run) const { return from_seconds(to_seconds(run) / speed); }

  /// A timeout on the run clock, stretched to last at least `wall`: processes do not speed up with the run.
  Duration at_least(Duration run, Duration wall) const { return std::max(run, in_run(wall)); }
};

/// "4:05", or "1:04:05" from an hour on.
std::string format_duration(Duration duration);

/// ISO 8601 in UTC, to the millisecond.
std::string format_utc(std::chrono::system_clock::time_point time);
/// "20260105T093000Z", for the names of folders.
std::string format_utc_compact(std::chrono::system_clock::time_point time);

}  // namespace capnolab
