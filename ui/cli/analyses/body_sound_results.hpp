#pragma once

#include "analysis/acoustic/vitals.hpp"
#include "ui/cli/analyses/tally.hpp"

// What the analyses of body sounds print.

namespace capnolab {

inline constexpr const char* short_for_heart = "it needs 5 s of sound";
inline constexpr const char* short_for_breath = "it needs 15 s of sound";

struct HeartRow : HeartWindow {
  MmHg systolic{missing};

  static void fields(auto& self, auto&& field) {
    field("start_s", self.start);
    field("end_s", self.end);
    field("heart_rate_bpm", self.bpm);
    field("reason", unless_empty(self.reason));
    field("sensor", unless_empty(self.sensor));
    field("clarity", self.clarity);
    field("rms", self.rms);
    field("activity_pct", self.activity);
    field("transit_ms", 1000 * self.transit.count());
    field("systolic_trend_mmhg", self.systolic);
  }
};

struct BreathRow : BreathWindow {
  static void fields(auto& self, auto&& field) {
    field("start_s", self.start);
    field("end_s", self.end);
    field("breath_rate_per_min", self.per_min);
    field("reason", unless_empty(self.reason));
    field("sensor", unless_empty(self.sensor));
    field("clarity", self.clarity);
  }
};

struct IntervalRow : HeardInterval {
  static void fields(auto& self, auto&& field) {
    field("end_s", self.end);
    field("rr_ms", 1000 * self.length.count());
  }
};

struct HeartResult {
  Tally tally;
  std::vector<HeartRow> windows;
  std::vector<IntervalRow> intervals;

  static void fields(auto& self, auto&& field) {
    const Overall overall = self.tally.overall(short_for_heart);
    field("heart_rate_bpm", overall.value);
    field("reason", unless_empty(overall.reason));
    field("windows", self.windows);
    field("intervals", self.intervals);
  }
  std::string describe() const { return tally.describe("Heart rate", "bpm", short_for_heart); }
};

struct BreathResult {
  Tally tally;
  std::vector<BreathRow> windows;

  static void fields(auto& self, auto&& field) {
    const Overall overall = self.tally.overall(short_for_breath);
    field("breath_rate_per_min", overall.value);
    field("reason", unless_empty(overall.reason));
    field("windows", self.windows);
  }
  std::string describe() const { return tally.describe("Breath rate", "a minute", short_for_breath); }
};

struct BodyResult {
  HeartResult heart;
  BreathResult breath;
  Tally transits;

  static void fields(auto& self, auto&& field) {
    field("transit_ms", self.transits.overall("").value);
    field("heart", self.heart);
    field("breath", self.breath);
  }
  void take(const AcousticFindings& findings) {
    for (const HeartWindow& window : findings.heart) {
      heart.windows.push_back({window});
      heart.tally.add(window.bpm, window.reason);
      transits.add(1000 * window.transit.count(),
                   std::isnan(window.transit.count())
                       ? "the second sensor's pulse is not a later copy of the first's"
                       : "");
    }
    for (const BreathWindow& window : findings.breath) {
      breath.windows.push_back({window});
      breath.tally.add(window.per_min, window.reason);
    }
    for (const HeardInterval& interval : findings.intervals) heart.intervals.push_back({interval});
  }
};

}  // namespace capnolab
