#include "core/store/verify.hpp"

#include <fmt/core.h>

#include "core/digest.hpp"

namespace capnolab {
namespace {

void check_events(Recording& recording, Verification& result) {
  std::string previous = opening_digest(recording.facts(), recording.documents());
  std::int64_t last_id = 0;
  for (const auto& entry : recording.events()) {
    if (entry.hash != event_digest(previous, entry)) {
      result.problems.push_back(
          result.events == 0 ? "the run's facts, its protocol, its rig or its first event have been changed"
                             : fmt::format("event {} has been changed, or one before it removed", entry.id));
    }
    if (result.sealed) result.problems.push_back(fmt::format("event {} was added after the seal", entry.id));
    if (entry.event.type == "sealed" && entry.source == "recorder") {
      result.sealed = true;
      if (entry.event.text != seal_digest(recording.database())) {
        result.problems.emplace_back(
            "the streams, gaps, clocks or audio files are not those that were sealed");
      }
    }
    result.last_hash = previous = entry.hash;
    last_id = entry.id;
    ++result.events;
  }
  // A chain with its end cut off is still a chain, but SQLite remembers the highest number that it gave out.
  auto highest = recording.database().query("SELECT seq FROM sqlite_sequence WHERE name = 'event_log'");
  if (highest.next() && highest.integer(0) > last_id) {
    result.problems.push_back(
        fmt::format("the last {} events have been removed", highest.integer(0) - last_id));
  }
}

void check_stream(Recording& recording, const RecordedStream& stream, Verification& result) {
  std::string digest;
  std::int64_t frames = 0;
  recording.read(stream, [&](const SampleBlock& block) {
    digest = stream.info.kind == StreamKind::readings
                 ? reading_digest(digest, block.time, block.values[0])
                 : block_digest(digest, block.time, block.period_ns, block.stored);
    frames += static_cast<std::int64_t>(block.values.size()) / stream.info.channels;
  });
  result.samples += frames;
  if (frames != stream.samples) {
    throw StoreError(fmt::format("{} samples were stored, but {} are there", stream.samples, frames));
  }
  if (digest != stream.digest) throw StoreError("its samples have been changed");
}

void check_journal(Recording& recording) {
  std::string digest;
  recording.read_journal([&](std::uint32_t epoch, std::string_view page) {
    digest = Digest().add(digest).add(std::int64_t{epoch}).add(page).hex();
  });
  if (digest != last_journal_digest(recording.database())) throw StoreError("it has been changed");
}

}  // namespace

Verification verify(Recording& recording) {
  Verification result;
  const auto attempt = [&](const std::string& part, const std::function<void()>& check) {
    try {
      check();
    } catch (const std::runtime_error& error) {
      result.problems.push_back(fmt::format("{}: {}", part, error.what()));
    }
  };
  attempt("the database", [&] {
    auto rows = recording.database().query("PRAGMA integrity_check(1)");
    if (rows.next() && rows.text(0) != "ok") throw StoreError(rows.text(0));
  });
  attempt("the events", [&] { check_events(recording, result); });
  attempt("the streams", [&] {
    for (const auto& stream : recording.streams()) {
      attempt("stream " + stream.info.name, [&] { check_stream(recording, stream, result); });
    }
  });
  attempt("the safety journal", [&] { check_journal(recording); });
  return result;
}

}  // namespace capnolab
