#include "core/store/recording.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include "core/bus/agent_messages.hpp"
#include "core/bus/message.hpp"
#include "core/digest.hpp"
#include "core/error.hpp"
#include "core/store/wav_file.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

std::int64_t pragma(Database& database, const char* sql) {
  auto rows = database.query(sql);
  return rows.next() ? rows.integer(0) : 0;
}

Database open_for_reading(const Path& folder) {
  std::error_code error;
  if (!std::filesystem::exists(folder / recording_database, error)) {
    const std::string why = error                                    ? error.message()
                            : std::filesystem::exists(folder, error) ? "it holds no recording.db"
                                                                     : "there is no such folder";
    throw InputError(fmt::format("{} is not a recording: {}", folder.string(), why));
  }
  try {
    Database database(folder / recording_database, Database::Access::read);
    // One transaction for the reader's whole life, so that a live recording holds still.
    database.script("BEGIN");
    if (pragma(database, "PRAGMA application_id") != recording_application_id) {
      throw StoreError("capnolab did not write its recording.db");
    }
    if (const auto version = pragma(database, "PRAGMA user_version"); version > recording_version) {
      throw StoreError(fmt::format("it has format version {}; use a newer capnolab", version));
    }
    return database;
  } catch (const StoreError& problem) {
    throw InputError(fmt::format("cannot open {}: {}", folder.string(), problem.what()));
  }
}

}  // namespace

RunFacts read_facts(Database& database) {
  RunFacts facts;
  for (auto rows = database.query("SELECT key, value FROM facts"); rows.next();) {
    facts[rows.text(0)] = rows.text(1);
  }
  return facts;
}

Documents read_documents(Database& database) {
  Documents documents;
  for (auto rows = database.query("SELECT role, path, text FROM documents"); rows.next();) {
    documents.by_role[rows.text(0)] = {rows.text(1), rows.text(2)};
  }
  return documents;
}

std::vector<RecordedStream> read_streams(Database& database) {
  std::vector<RecordedStream> streams;
  auto rows = database.query(
      "SELECT id, name, unit, kind, rate_hz, channels, source, samples, digest FROM stream_log ORDER BY id");
  while (rows.next()) {
    StreamInfo info{rows.text(1), rows.text(2), json::enum_from<StreamKind>(rows.bytes(3)),
                    Hertz{rows.number(4)}, static_cast<int>(rows.integer(5))};
    if (info.channels < 1) throw StoreError("a stream has no channels");
    // Exports name their files after it.
    if (!is_plain_name(info.name)) throw StoreError("a stream has an unusable name");
    if (auto listed = database.query("SELECT value FROM facts WHERE key = ?", labels_fact(info.name));
        listed.next()) {
      for (const auto label : split(listed.bytes(0), ',')) info.labels.emplace_back(label);
      if (std::ssize(info.labels) != info.channels)
        throw StoreError("a stream's labels do not fit its channels");
    }
    streams.push_back({rows.integer(0), info, rows.text(6), rows.integer(7), rows.text(8)});
  }
  return streams;
}

std::vector<Gap> read_gaps(Database& database) {
  std::vector<Gap> gaps;
  auto rows = database.query(
      "SELECT s.name, start_ns, end_ns, g.samples, cause FROM gap_log AS g "
      "JOIN stream_log AS s ON s.id = g.stream_id ORDER BY g.rowid");
  while (rows.next())
    gaps.push_back({rows.text(0), rows.time(1), rows.time(2), rows.integer(3), rows.text(4)});
  return gaps;
}

std::string last_journal_digest(Database& database) {
  auto rows = database.query("SELECT digest FROM journal_log ORDER BY rowid DESC LIMIT 1");
  return rows.next() ? rows.text(0) : "";
}

std::string seal_digest(Database& database) {
  std::string logs = last_journal_digest(database);
  for (const char* sql :
       {"SELECT source, epoch, time_ns, host_ns, shared, offset_s, drift_ppm, round_trip_s, error_s FROM "
        "clock_log ORDER BY rowid",
        "SELECT path, id, stream_id, time_ns, frames, 0, 0, 0, 0 FROM audio_log ORDER BY id"}) {
    for (auto rows = database.query(sql); rows.next();) {
      Digest row;
      row.add(logs).add(rows.bytes(0));
      for (int column = 1; column < 5; ++column) row.add(rows.integer(column));
      for (int column = 5; column < 9; ++column) row.add(rows.number(column));
      logs = row.hex();
    }
  }
  return closing_digest(read_streams(database), read_gaps(database), logs);
}

Recording::Recording(const Path& folder) : folder_(folder), database_(open_for_reading(folder)) {}

RunFacts Recording::facts() { return read_facts(database_); }
Documents Recording::documents() { return read_documents(database_); }
std::vector<RecordedStream> Recording::streams() { return read_streams(database_); }
std::vector<Gap> Recording::gaps() { return read_gaps(database_); }

std::vector<RecordedEvent> Recording::events() {
  std::vector<RecordedEvent> events;
  auto rows = database_.query(
      "SELECT id, time_ns, utc, source, type, name, text, who, details, hash FROM event_log ORDER BY id");
  while (rows.next()) {
    Event event{rows.text(4), rows.text(5), rows.text(6), rows.text(7),
                from_json<std::map<std::string, double>>(rows.bytes(8))};
    events.push_back(
        {rows.integer(0), rows.time(1), rows.text(2), rows.text(3), std::move(event), rows.text(9)});
  }
  return events;
}

RunTime Recording::end() {
  auto rows = database_.query(
      "SELECT max(coalesce((SELECT max(time_ns) FROM event_log), 0),"
      "           coalesce((SELECT max(time_ns) FROM reading_log), 0),"
      "           coalesce((SELECT max(next_ns) FROM stream_log WHERE kind != 'readings'), 0))");
  return rows.next() ? rows.time(0) : RunTime();
}

Ending Recording::ending() {
  Ending ending{Outcome::interrupted, "", "the recording was cut off before the run ended", "", end()};
  std::optional<RecordedEvent> stop;
  for (const auto& entry : events()) {
    if (entry.event.type == "stop" && !stop) stop = entry;
    if (entry.event.type != "run_ended") continue;
    return {json::enum_from<Outcome>(entry.event.name), stop ? stop->event.name : "", entry.event.text,
            entry.event.who, stop ? stop->time : entry.time};
  }
  if (stop) ending.reason += "; it had been stopped: " + stop->event.text;
  return ending;
}

std::optional<LastReading> Recording::last_reading(const RecordedStream& stream) {
  auto rows = database_.query(
      "SELECT time_ns, value FROM reading_log WHERE stream_id = ? ORDER BY rowid DESC LIMIT 1", stream.id);
  if (!rows.next()) return std::nullopt;
  return LastReading{rows.time(0), rows.number(1)};
}

void Recording::read(const RecordedStream& stream, const std::function<void(const SampleBlock&)>& take) {
  if (stream.info.kind == StreamKind::audio)
    return read_audio(
        stream, [](RunTime, RunTime) { return true; }, take);
  for (std::int64_t page = 0; read_page(stream, page, take);) {
  }
}

bool Recording::read_page(const RecordedStream& stream, std::int64_t& page,
                          const std::function<void(const SampleBlock&)>& take) {
  const std::int64_t from = page;
  if (stream.info.kind == StreamKind::readings) {
    auto rows = database_.query(
        "SELECT rowid, time_ns, value FROM reading_log WHERE stream_id = ? AND rowid > ? ORDER BY rowid "
        "LIMIT 1024",
        stream.id, from);
    for (; rows.next(); page = rows.integer(0)) {
      const double value = rows.number(2);
      take({rows.time(1), 0, {&value, 1}, {}});
    }
    return page != from;
  }
  auto rows = database_.query(
      "SELECT rowid, time_ns, period_ns, encoding, data FROM block_log WHERE stream_id = ? AND rowid > ? "
      "ORDER BY rowid LIMIT 32",
      stream.id, from);
  for (; rows.next(); page = rows.integer(0)) {
    const auto values = decode_samples(rows.bytes(4), static_cast<Encoding>(rows.integer(3)));
    take({rows.time(1), rows.number(2), values, rows.bytes(4)});
  }
  return page != from;
}

void Recording::read_audio(const RecordedStream& stream, const std::function<bool(RunTime, RunTime)>& wanted,
                           const std::function<void(const SampleBlock&)>& take) {
  auto rows = database_.query(
      "SELECT b.time_ns, period_ns, a.path, audio_frame, b.frames FROM block_log AS b "
      "JOIN audio_log AS a ON a.id = b.audio_id WHERE b.stream_id = ? ORDER BY b.rowid",
      stream.id);
  std::string path;
  std::optional<WavFile> file;
  while (rows.next()) {
    if (!wanted(rows.time(0), SampleBlock{rows.time(0), rows.number(1)}.time_of(rows.integer(4)))) continue;
    if (!file || path != rows.bytes(2)) {
      path = rows.text(2);
      file = WavFile::open(folder_ / "audio" / Path(path).filename());
      if (file->rate().value != std::round(stream.info.rate.value))
        throw StoreError(path + ": its rate has been changed");
    }
    const auto samples = file->read(rows.integer(3), rows.integer(4));
    const auto values = from_pcm(samples);
    take({rows.time(0), rows.number(1), values, pcm_bytes(samples)});
  }
}

bool ended_on_air(Recording& recording) {
  const auto streams = recording.streams();
  if (std::none_of(streams.begin(), streams.end(),
                   [](const auto& stream) { return stream.source == process::blender; })) {
    return true;
  }
  for (auto& entry : recording.events()) {
    if (entry.event.type == "run_ended") return entry.event.details["air_confirmed"] == 1;
  }
  return false;
}

void Recording::read_journal(const std::function<void(std::uint32_t, std::string_view)>& take) {
  for (auto rows = database_.query("SELECT epoch, size, data FROM journal_log ORDER BY rowid");
       rows.next();) {
    uLongf size = std::clamp<std::int64_t>(rows.integer(1), 0, 1 << 28);
    std::string page(size, '\0');
    const auto packed = rows.bytes(2);
    if (uncompress(reinterpret_cast<Bytef*>(page.data()), &size,
                   reinterpret_cast<const Bytef*>(packed.data()), packed.size()) != Z_OK) {
      throw StoreError("a page of the safety journal is damaged");
    }
    take(static_cast<std::uint32_t>(rows.integer(0)), page);
  }
}

}  // namespace capnolab
