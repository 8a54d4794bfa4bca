#include "core/store/recording_writer.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include "core/bus/agent_messages.hpp"
#include "core/digest.hpp"
#include "core/store/recording.hpp"
#include "core/text.hpp"

namespace capnolab {

void RecordingWriter::create(const Path& folder, const RunFacts& facts, const Documents& documents,
                             const std::vector<RecordedStream>& streams) {
  std::filesystem::create_directory(folder / "audio");
  Database database(folder / recording_database, Database::Access::create);
  database.script("PRAGMA journal_mode = WAL; BEGIN");
  database.script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                              recording_application_id, recording_version)
                      .c_str());
  database.script(recording_schema);
  for (const auto& [key, value] : facts) database.run("INSERT INTO facts VALUES (?, ?)", key, value);
  for (const auto& [role, document] : documents.by_role) {
    database.run("INSERT INTO documents VALUES (?, ?, ?)", role, document.path, document.text);
  }
  for (const auto& stream : streams) {
    const StreamInfo& info = stream.info;
    database.run(
        "INSERT INTO stream_log (name, source, unit, kind, rate_hz, channels) VALUES (?, ?, ?, ?, ?, ?)",
        info.name, stream.source, info.unit, name_of(info.kind), info.rate.value, info.channels);
    if (!info.labels.empty())
      database.run("INSERT INTO facts VALUES (?, ?)", labels_fact(info.name), join(info.labels, ","));
  }
  database.script("COMMIT");
}

RecordingWriter::RecordingWriter(const Path& folder, UtcAnchor anchor)
    : database_(folder / recording_database, Database::Access::write), anchor_(anchor) {
  database_.script("PRAGMA synchronous = FULL");
  for (auto& stream : read_streams(database_)) {
    const std::string name = stream.info.name;
    streams_.try_emplace(name, database_, folder, std::move(stream), anchor.pace);
  }
  for (auto rows = database_.query("SELECT source, epoch, next_sequence FROM sequence_log"); rows.next();) {
    sequences_[{rows.text(0), static_cast<std::uint32_t>(rows.integer(1))}] = rows.integer(2);
  }
  if (auto last = database_.query("SELECT id, hash FROM event_log ORDER BY id DESC LIMIT 1"); last.next()) {
    last_event_ = last.integer(0);
    last_hash_ = last.text(1);
  } else {
    last_hash_ = opening_digest(read_facts(database_), read_documents(database_));
  }
  journal_digest_ = last_journal_digest(database_);
  // A gap that is still open takes its cause from what an earlier writer was told.
  auto troubles = database_.query(
      "SELECT source, time_ns, text FROM event_log "
      "WHERE type IN ('instrument_trouble', 'samples_interrupted') ORDER BY id");
  while (troubles.next()) {
    for (auto& [name, writer] : streams_) {
      if (writer.stream().source == troubles.text(0)) writer.expect_gap(troubles.time(1), troubles.text(2));
    }
  }
}

void RecordingWriter::begin() {
  if (!std::exchange(in_transaction_, true)) database_.run("BEGIN IMMEDIATE");
}

std::uint64_t RecordingWriter::next_sequence(const std::string& source, std::uint32_t epoch) const {
  const auto found = sequences_.find({source, epoch});
  return found == sequences_.end() ? 1 : found->second;
}

bool RecordingWriter::offer(const Message& message) {
  const std::string source(message.sender());
  const std::uint64_t next = next_sequence(source, message.header.epoch);
  if (message.header.sequence != next) return message.header.sequence < next;
  begin();
  try {
    store(message);
  } catch (const MalformedMessage& error) {
    write_event(message.time(), process::recorder, {"message_refused", source, error.what()});
  }
  sequences_[{source, message.header.epoch}] = next + 1;
  return true;
}

void RecordingWriter::store(const Message& message) {
  if (message.kind() == data_kind) {
    const auto found = streams_.find(message.subject());
    if (found == streams_.end() || found->second.stream().source != message.sender()) {
      throw MalformedMessage("the rig has no such stream: " + message.topic);
    }
    found->second.append(message);
  } else if (message.holds<Event>()) {
    const auto event = message.as<Event>();
    write_event(message.time(), std::string(message.sender()), event);
    if (event.type == "protocol_started") {
      for (auto& [name, writer] : streams_) writer.expect_from(message.time());
    }
    if (event.type != "instrument_trouble" && event.type != "samples_interrupted") return;
    for (auto& [name, writer] : streams_) {
      if (writer.stream().source == message.sender()) writer.expect_gap(message.time(), event.text);
    }
  } else if (message.holds<ClockReport>()) {
    const auto report = message.as<ClockReport>();
    database_.run("INSERT INTO clock_log VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", message.sender(),
                  message.header.epoch, message.time(), message.header.host_ns, report.shared,
                  report.offset_s, report.drift_ppm, to_seconds(report.round_trip), to_seconds(report.error));
  } else if (message.kind() == journal_kind) {
    store_journal(message);
  }
}

void RecordingWriter::store_journal(const Message& message) {
  const std::string& page = message.payload;
  uLongf size = compressBound(page.size());
  std::string packed(size, '\0');
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(page.data()),
                page.size(), Z_BEST_SPEED) != Z_OK) {
    throw StoreError("cannot compress the safety journal");
  }
  packed.resize(size);
  journal_digest_ = Digest().add(journal_digest_).add(std::int64_t{message.header.epoch}).add(page).hex();
  database_.run("INSERT INTO journal_log VALUES (?, ?, ?, ?)", message.header.epoch, page.size(),
                Blob{packed}, journal_digest_);
}

void RecordingWriter::skip_to(const std::string& source, std::uint32_t epoch, std::uint64_t sequence,
                              RunTime now) {
  const std::uint64_t next = next_sequence(source, epoch);
  if (sequence <= next) return;
  write_event(now, process::recorder,
              {"messages_lost", source,
               fmt::format("{} messages were dropped before they could be stored", sequence - next)});
  sequences_[{source, epoch}] = sequence;
}

void RecordingWriter::write_event(RunTime time, const std::string& source, const Event& event) {
  begin();
  const RecordedEvent entry{++last_event_, time, anchor_.utc_of(time), source, event};
  last_hash_ = event_digest(last_hash_, entry);
  database_.run("INSERT INTO event_log VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", entry.id, time, entry.utc,
                source, event.type, event.name, event.text, event.who, to_json(event.details), last_hash_);
}

void RecordingWriter::blame_gaps_on(const std::string& cause) {
  for (auto& [name, writer] : streams_) writer.expect_gap(RunTime::max(), cause);
}

void RecordingWriter::commit() {
  if (!in_transaction_) return;
  for (auto& [name, writer] : streams_) writer.sync();
  for (const auto& [sender, next] : sequences_) {
    database_.run("INSERT INTO sequence_log VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET next_sequence = ?3",
                  sender.first, sender.second, next);
  }
  database_.run("COMMIT");
  in_transaction_ = false;
}

void RecordingWriter::seal(RunTime now) {
  if (database_.query("SELECT 1 FROM event_log WHERE type = 'sealed' AND source = 'recorder'").next()) return;
  begin();
  RunTime end = now;
  if (auto ended = database_.query("SELECT time_ns FROM event_log WHERE type = 'run_ended'"); ended.next()) {
    end = ended.time(0);
  }
  for (auto& [name, writer] : streams_) {
    writer.finish(end);
    writer.sync();
  }
  write_event(now, process::recorder, {"sealed", "", seal_digest(database_)});
  commit();
  try {
    // One plain file copies safely and opens on read-only media.
    database_.script("PRAGMA journal_mode = DELETE");
  } catch (const StoreError&) {
    // A reader has it open. The recording is whole either way.
    return;
  }
}

}  // namespace capnolab
