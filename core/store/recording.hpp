#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/bus/gas_messages.hpp"
#include "core/store/database.hpp"
#include "core/store/format.hpp"

namespace capnolab {

/// A stretch of one stream. A slow reading is a block of one frame.
struct SampleBlock {
  RunTime time;
  double period_ns = 0;
  std::span<const double> values;  ///< channels interleaved
  std::string_view stored;         ///< the bytes that the digest covers; none for a reading

  RunTime time_of(std::size_t frame) const {
    return time + Duration(std::llround(period_ns * static_cast<double>(frame)));
  }
};

struct LastReading {
  RunTime time;
  double value = 0;  ///< in the stream's unit
};

/// Reads a recording, whether finished, cut off or still being written, as it was when opened.
class Recording {
 public:
  /// Throws InputError unless `folder` is a recording that this release can read.
  explicit Recording(const Path& folder);

  const Path& folder() const { return folder_; }
  RunFacts facts();
  Documents documents();
  std::vector<RecordedStream> streams();
  std::vector<RecordedEvent> events();
  std::vector<Gap> gaps();
  /// The time of the last thing recorded.
  RunTime end();
  /// `interrupted` when the run's end was never recorded.
  Ending ending();

  /// Nothing unless `stream` is of readings, and has one.
  std::optional<LastReading> last_reading(const RecordedStream& stream);
  /// In order, one block at a time, so memory does not grow with the length.
  void read(const RecordedStream& stream, const std::function<void(const SampleBlock&)>& take);
  /// The same a little at a time, so that several streams can be read side by side. `page` starts at zero.
  /// False once there was no more.
  bool read_page(const RecordedStream& stream, std::int64_t& page,
                 const std::function<void(const SampleBlock&)>& take);
  /// Of a sound, only the blocks whose start and end are `wanted`.
  void read_audio(const RecordedStream& stream, const std::function<bool(RunTime, RunTime)>& wanted,
                  const std::function<void(const SampleBlock&)>& take);
  /// Pages of the safety monitor's inputs, in order, each with the monitor's epoch.
  void read_journal(const std::function<void(std::uint32_t, std::string_view)>& take);

  Database& database() { return database_; }

 private:
  Path folder_;
  Database database_;
};

/// False if the run commanded gas and did not record that it ended with the safe state confirmed.
bool ended_on_air(Recording& recording);

// Shared with the writer, which needs them for the seal.
RunFacts read_facts(Database& database);
Documents read_documents(Database& database);
std::vector<RecordedStream> read_streams(Database& database);
std::vector<Gap> read_gaps(Database& database);
std::string last_journal_digest(Database& database);
std::string seal_digest(Database& database);

}  // namespace capnolab
