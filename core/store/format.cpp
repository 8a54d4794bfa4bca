#include "core/store/format.hpp"

#include "core/digest.hpp"
#include "core/json.hpp"

namespace capnolab {

const char* const recording_schema = R"sql(
CREATE TABLE facts (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE documents (role TEXT PRIMARY KEY, path TEXT NOT NULL, text TEXT NOT NULL);

CREATE TABLE stream_log (
  id INTEGER PRIMARY KEY, name TEXT UNIQUE NOT NULL, source TEXT NOT NULL, unit TEXT NOT NULL,
  kind TEXT NOT NULL, rate_hz REAL NOT NULL, channels INTEGER NOT NULL,
  samples INTEGER NOT NULL DEFAULT 0, digest TEXT NOT NULL DEFAULT '',
  epoch INTEGER NOT NULL DEFAULT 0, next_index INTEGER NOT NULL DEFAULT 0, next_ns INTEGER NOT NULL DEFAULT 0);
CREATE TABLE reading_log (stream_id INTEGER NOT NULL, time_ns INTEGER NOT NULL, host_ns INTEGER, value REAL);
CREATE INDEX reading_order ON reading_log (stream_id);
CREATE TABLE block_log (
  stream_id INTEGER NOT NULL, time_ns INTEGER NOT NULL, period_ns REAL NOT NULL, host_ns INTEGER,
  frames INTEGER NOT NULL, encoding INTEGER, data BLOB, audio_id INTEGER, audio_frame INTEGER);
CREATE INDEX block_order ON block_log (stream_id);
CREATE TABLE audio_log (
  id INTEGER PRIMARY KEY, stream_id INTEGER NOT NULL, path TEXT NOT NULL, time_ns INTEGER NOT NULL,
  frames INTEGER NOT NULL);
CREATE TABLE gap_log (
  stream_id INTEGER NOT NULL, start_ns INTEGER NOT NULL, end_ns INTEGER NOT NULL, samples INTEGER NOT NULL,
  cause TEXT NOT NULL);
CREATE TABLE event_log (
  id INTEGER PRIMARY KEY AUTOINCREMENT, time_ns INTEGER NOT NULL, utc TEXT NOT NULL, source TEXT NOT NULL, type TEXT NOT NULL,
  name TEXT NOT NULL, text TEXT NOT NULL, who TEXT NOT NULL, details TEXT NOT NULL, hash TEXT NOT NULL);
CREATE TABLE clock_log (
  source TEXT NOT NULL, epoch INTEGER NOT NULL, time_ns INTEGER NOT NULL, host_ns INTEGER NOT NULL,
  shared INTEGER NOT NULL, offset_s REAL, drift_ppm REAL, round_trip_s REAL, error_s REAL);
CREATE TABLE journal_log (epoch INTEGER NOT NULL, size INTEGER NOT NULL, data BLOB NOT NULL, digest TEXT NOT NULL);
CREATE TABLE sequence_log (
  source TEXT NOT NULL, epoch INTEGER NOT NULL, next_sequence INTEGER NOT NULL, PRIMARY KEY (source, epoch));

CREATE VIEW streams AS
  SELECT name, source, unit, kind, rate_hz, channels, samples,
         (SELECT coalesce(sum(samples), 0) FROM gap_log WHERE stream_id = s.id) AS lost
  FROM stream_log AS s;
CREATE VIEW readings AS
  SELECT s.name AS stream, r.time_ns / 1e9 AS time_s, r.value, s.unit
  FROM reading_log AS r JOIN stream_log AS s ON s.id = r.stream_id;
CREATE VIEW blocks AS
  SELECT s.name AS stream, b.time_ns / 1e9 AS time_s, b.period_ns / 1e9 AS period_s, b.frames, b.data
  FROM block_log AS b JOIN stream_log AS s ON s.id = b.stream_id WHERE b.data IS NOT NULL;
CREATE VIEW events AS
  SELECT id, time_ns / 1e9 AS time_s, utc, source, type, name, text, who, details FROM event_log;
CREATE VIEW gaps AS
  SELECT s.name AS stream, g.start_ns / 1e9 AS start_s, g.end_ns / 1e9 AS end_s, g.samples, g.cause
  FROM gap_log AS g JOIN stream_log AS s ON s.id = g.stream_id;
CREATE VIEW audio AS
  SELECT s.name AS stream, a.path, a.time_ns / 1e9 AS start_s, a.frames
  FROM audio_log AS a JOIN stream_log AS s ON s.id = a.stream_id;
CREATE VIEW clocks AS
  SELECT source, epoch, time_ns / 1e9 AS time_s, host_ns / 1e9 AS host_s, shared, offset_s, drift_ppm,
         round_trip_s, error_s
  FROM clock_log;
CREATE VIEW steps AS
  SELECT name, time_s AS start_s,
         (SELECT time_s FROM events WHERE type = 'step_ended' AND id > e.id ORDER BY id LIMIT 1) AS end_s,
         json_extract(details, '$.co2_pct') AS co2_pct
  FROM events AS e WHERE type = 'step_started';
CREATE VIEW tasks AS
  SELECT name, text AS step, time_s AS start_s,
         (SELECT time_s FROM events WHERE type = 'task_ended' AND id > e.id ORDER BY id LIMIT 1) AS end_s
  FROM events AS e WHERE type = 'task_started';
CREATE VIEW scores AS
  SELECT t.step, t.name AS task, t.start_s, s.name, json_extract(s.details, '$.value') AS value
  FROM events AS s JOIN tasks AS t
    ON t.name = s.text AND abs(t.start_s - json_extract(s.details, '$.task_start_s')) < 1e-6
  WHERE s.type = 'score';
)sql";

bool is_overdue(const StreamInfo& info, Pace pace, Duration lateness) {
  if (info.rate.value <= 0) return false;
  const Duration period = from_seconds(1 / info.rate.value);
  // Readings are stamped on arrival, so they can be late without being lost.
  const Duration slack =
      pace.speed > 1 ? pace.at_least(period, 1500ms) : std::max<Duration>(period * 9 / 10, 500ms);
  return lateness > slack;
}

std::string opening_digest(const RunFacts& facts, const Documents& documents) {
  Digest digest;
  for (const auto& [key, value] : facts) digest.add(key).add(value);
  for (const auto& [role, document] : documents.by_role)
    digest.add(role).add(document.path).add(document.text);
  return digest.hex();
}

std::string event_digest(const std::string& previous, const RecordedEvent& entry) {
  Digest digest;
  digest.add(previous)
      .add(entry.id)
      .add(entry.time.time_since_epoch().count())
      .add(entry.utc)
      .add(entry.source);
  digest.add(entry.event.type).add(entry.event.name).add(entry.event.text).add(entry.event.who);
  for (const auto& [key, value] : entry.event.details) digest.add(key).add(value);
  return digest.hex();
}

std::string reading_digest(const std::string& previous, RunTime time, double value) {
  return Digest().add(previous).add(time.time_since_epoch().count()).add(value).hex();
}

std::string block_digest(const std::string& previous, RunTime time, double period_ns,
                         std::string_view bytes) {
  return Digest().add(previous).add(time.time_since_epoch().count()).add(period_ns).add(bytes).hex();
}

std::string closing_digest(std::span<const RecordedStream> streams, std::span<const Gap> gaps,
                           const std::string& logs_digest) {
  Digest digest;
  for (const auto& stream : streams) {
    digest.add(stream.info.name).add(stream.source).add(stream.info.unit).add(name_of(stream.info.kind));
    digest.add(stream.info.rate.value).add(std::int64_t{stream.info.channels});
    digest.add(stream.samples).add(stream.digest);
  }
  for (const auto& gap : gaps) {
    digest.add(gap.stream).add(gap.start.time_since_epoch().count()).add(gap.end.time_since_epoch().count());
    digest.add(gap.samples).add(gap.cause);
  }
  return digest.add(logs_digest).hex();
}

}  // namespace capnolab
