#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/time.hpp"

// What every process says about itself, whatever its job.
namespace capnolab {

namespace process {
inline constexpr const char* supervisor = "supervisor";
inline constexpr const char* orchestrator = "orchestrator";
inline constexpr const char* safety = "safety";
inline constexpr const char* recorder = "recorder";
inline constexpr const char* blender = "blender";
inline constexpr const char* gateway = "gateway";
inline constexpr const char* tasks = "tasks";
inline constexpr const char* lsl_publisher = "lsl-publisher";
inline constexpr const char* simulator = "simulator";
}  // namespace process

struct Trouble {
  std::string text;
  bool ends_run = false;

  bool operator==(const Trouble&) const = default;
  static void fields(auto& self, auto&& field) {
    field("text", self.text);
    field("ends_run", self.ends_run);
  }
};

/// The fit of a process's own clock to the run clock.
struct ClockReport {
  static constexpr std::string_view kind = "clock";

  bool shared = false;  ///< it reads the orchestrator's own clock, so the fit is only a check
  bool synced = false;
  double offset_s = 0;  ///< run time less speed times host time, by the fit
  double drift_ppm = 0;
  Duration round_trip{};  ///< the shortest of late, on the wall
  Duration error{};       ///< shared: the fit's true error; otherwise its bound, half the round trip

  static void fields(auto& self, auto&& field) {
    field("shared", self.shared);
    field("synced", self.synced);
    field("offset_s", self.offset_s);
    field("drift_ppm", self.drift_ppm);
    field("round_trip_s", self.round_trip);
    field("error_s", self.error);
  }
};

struct Heartbeat {
  static constexpr std::string_view kind = "heartbeat";

  bool working = true;  ///< for an instrument: data is arriving
  bool leaving = false;
  std::optional<Trouble> trouble;
  std::int64_t garbage = 0;  ///< pieces of input that were skipped
  std::uint64_t oldest_kept = 1;
  std::uint64_t next_sequence = 1;  ///< less oldest_kept, the depth of the queue for the recorder
  ClockReport clock;

  static void fields(auto& self, auto&& field) {
    field("working", self.working);
    field("leaving", self.leaving);
    field("trouble", self.trouble);
    field("garbage", self.garbage);
    field("oldest_kept", self.oldest_kept);
    field("next_sequence", self.next_sequence);
    field("clock", self.clock);
  }
};

/// A question about the time. The header's host_ns says when it was asked.
struct Probe {
  static constexpr std::string_view kind = "probe";
  static void fields(auto& /*self*/, auto&& /*field*/) {}
};

/// The answer, whose header holds the run time.
struct Echo {
  static constexpr std::string_view kind = "echo";

  std::uint32_t epoch = 0;
  std::int64_t asked_ns = 0;

  static void fields(auto& self, auto&& field) {
    field("epoch", self.epoch);
    field("asked_ns", self.asked_ns);
  }
};

/// The recorder's word that everything before `next_sequence` is on disk.
struct Stored {
  static constexpr std::string_view kind = "stored";

  std::uint32_t epoch = 0;
  std::uint64_t next_sequence = 1;
  bool resend = false;  ///< it has seen later messages, so this one went astray

  static void fields(auto& self, auto&& field) {
    field("epoch", self.epoch);
    field("next_sequence", self.next_sequence);
    field("resend", self.resend);
  }
};

}  // namespace capnolab
