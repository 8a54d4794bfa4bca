#pragma once

#include <optional>
#include <string>

#include "core/bus/message.hpp"
#include "core/store/database.hpp"
#include "core/store/format.hpp"
#include "core/store/wav_file.hpp"

namespace capnolab {

/// Appends one stream's blocks, and records a gap wherever one does not follow on from the last.
class StreamWriter {
 public:
  /// Takes up where the database says the stream ends.
  StreamWriter(Database& database, Path folder, RecordedStream stream, Pace pace);

  const RecordedStream& stream() const { return stream_; }

  /// Throws MalformedMessage when the block does not fit the stream.
  void append(const Message& block);
  /// The cause to give if a gap turns out to have begun about now.
  void expect_gap(RunTime time, const std::string& cause);
  /// From the protocol's start, a stream that has not begun is a gap. Samples may be stored before or after.
  void expect_from(RunTime start);
  /// Records what is missing between the last sample and the end of the run.
  void finish(RunTime end);
  /// Must come before the database's commit, so that the database never names audio that is not on disk.
  void sync();

 private:
  bool note_gap_before(const Message& block);
  bool is_overdue(RunTime due, RunTime time) const;
  void write_gap(RunTime due, RunTime end, std::int64_t at_least, const std::string& cause);
  void append_audio(const Message& block, bool after_gap);

  Database& database_;
  Path folder_;
  RecordedStream stream_;
  Pace pace_;
  std::uint32_t epoch_ = 0;
  std::uint64_t next_index_ = 0;
  RunTime next_time_;
  bool changed_ = false;
  std::string expected_cause_;
  RunTime expected_at_;

  std::optional<WavFile> audio_;
  std::int64_t audio_id_ = 0;
  std::int64_t audio_frames_ = 0;
};

}  // namespace capnolab
