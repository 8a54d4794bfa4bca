#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "core/event.hpp"
#include "core/stream.hpp"
#include "core/time.hpp"
#include "core/yaml.hpp"

// The recording format: its tables, and how its digests are made. docs/recording.md describes it.
namespace capnolab {

inline constexpr int recording_version = 1;
inline constexpr int recording_application_id = 0x4341504E;  // "CAPN"
inline constexpr const char* recording_database = "recording.db";

extern const char* const recording_schema;

/// Facts fixed at the start: run_id, participant, operator, protocol, rig, started_utc and so on.
using RunFacts = std::map<std::string, std::string>;
/// The key of the fact that lists a stream's labels, with commas between them.
inline std::string labels_fact(const std::string& stream) { return "labels/" + stream; }

struct RecordedStream {
  std::int64_t id = 0;
  StreamInfo info;
  std::string source;        ///< the process that publishes it
  std::int64_t samples = 0;  ///< frames stored
  std::string digest;
};

struct RecordedEvent {
  std::int64_t id = 0;
  RunTime time;
  std::string utc;
  std::string source;
  Event event;
  std::string hash;
};

struct Gap {
  std::string stream;
  RunTime start;
  RunTime end;
  std::int64_t samples = 0;
  std::string cause;
};

/// Whether a sample that comes this long after it was due shows that some were lost.
bool is_overdue(const StreamInfo& info, Pace pace, Duration lateness);

// Each digest takes in the one before it, so a change anywhere shows in the last.

/// What the chain of events starts from.
std::string opening_digest(const RunFacts& facts, const Documents& documents);
std::string event_digest(const std::string& previous, const RecordedEvent& entry);
std::string reading_digest(const std::string& previous, RunTime time, double value);
std::string block_digest(const std::string& previous, RunTime time, double period_ns, std::string_view bytes);
/// What the last event, `sealed`, holds as its text: every stream, every gap and the other logs.
std::string closing_digest(std::span<const RecordedStream> streams, std::span<const Gap> gaps,
                           const std::string& logs_digest);

inline std::string_view pcm_bytes(std::span<const std::int16_t> samples) {
  return {reinterpret_cast<const char*>(samples.data()), samples.size_bytes()};
}

}  // namespace capnolab
