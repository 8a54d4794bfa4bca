#pragma once

#include <chrono>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "core/bus/message.hpp"
#include "core/store/stream_writer.hpp"

namespace capnolab {

/// Ties the run clock to UTC, once.
struct UtcAnchor {
  std::chrono::system_clock::time_point start;
  Pace pace;

  std::string utc_of(RunTime time) const { return format_utc(start + pace.on_wall(time.time_since_epoch())); }
};

/// The message kind under which the safety monitor sends pages of its inputs.
inline constexpr std::string_view journal_kind = "journal";

/// On the wall. With the wait for the disk, this is what a crash of the whole computer can cost.
inline constexpr Duration commit_interval = 150ms;

/// Writes a recording. All its state is in the database, so a new writer takes up after the last commit.
/// After a StoreError it must be thrown away.
class RecordingWriter {
 public:
  /// Makes an empty recording in `folder`, which must exist.
  static void create(const Path& folder, const RunFacts& facts, const Documents& documents,
                     const std::vector<RecordedStream>& streams);

  RecordingWriter(const Path& folder, UtcAnchor anchor);
  RecordingWriter(const RecordingWriter&) = delete;
  RecordingWriter& operator=(const RecordingWriter&) = delete;

  std::uint64_t next_sequence(const std::string& source, std::uint32_t epoch) const;
  /// Stores the message if it is its sender's next. Returns false when some before it are missing.
  bool offer(const Message& message);
  /// Gives up on messages that the sender no longer has, and says so in the events.
  void skip_to(const std::string& source, std::uint32_t epoch, std::uint64_t sequence, RunTime now);
  void write_event(RunTime time, const std::string& source, const Event& event);
  /// For data that comes from no instrument, which could say why it has a gap.
  void blame_gaps_on(const std::string& cause);

  /// Returns once everything offered so far is on disk.
  void commit();
  /// Ends the chain of events with a digest of all the data, unless that has been done, and commits.
  void seal(RunTime now);

 private:
  void begin();
  void store(const Message& message);
  void store_journal(const Message& message);

  Database database_;
  UtcAnchor anchor_;
  bool in_transaction_ = false;
  std::map<std::string, StreamWriter, std::less<>> streams_;
  std::map<std::pair<std::string, std::uint32_t>, std::uint64_t> sequences_;
  std::int64_t last_event_ = 0;
  std::string last_hash_;
  std::string journal_digest_;
};

}  // namespace capnolab
