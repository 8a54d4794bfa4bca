#include "core/store/stream_writer.hpp"

#include <fmt/core.h>

namespace capnolab {
namespace {

constexpr std::int64_t samples_per_audio_file = 1 << 29;  // 1 GiB, well inside what WAV can hold

}  // namespace

StreamWriter::StreamWriter(Database& database, Path folder, RecordedStream stream, Pace pace)
    : database_(database), folder_(std::move(folder)), stream_(std::move(stream)), pace_(pace) {
  auto state = database_.query("SELECT epoch, next_index, next_ns FROM stream_log WHERE id = ?", stream_.id);
  state.next();
  epoch_ = static_cast<std::uint32_t>(state.integer(0));
  next_index_ = state.integer(1);
  next_time_ = state.time(2);

  auto last = database_.query(
      "SELECT id, path, frames FROM audio_log WHERE stream_id = ? ORDER BY id DESC LIMIT 1", stream_.id);
  if (last.next()) {
    audio_id_ = last.integer(0);
    audio_frames_ = last.integer(2);
    try {
      audio_ = WavFile::resume(folder_ / last.text(1), audio_frames_);
    } catch (const StoreError&) {
      // The audio to come goes into a new file, and `verify` reports the old one.
      audio_.reset();
    }
  }
}

void StreamWriter::append(const Message& block) {
  const Header& header = block.header;
  const std::size_t frames = block.frames();
  const StreamInfo& info = stream_.info;
  if (header.channels != info.channels) throw MalformedMessage("the block has the wrong number of channels");

  const bool after_gap = note_gap_before(block);
  if (info.kind == StreamKind::readings) {
    const auto values = block.values();
    for (std::size_t i = 0; i < frames; ++i) {
      database_.run("INSERT INTO reading_log VALUES (?, ?, ?, ?)", stream_.id, block.time_of(i),
                    header.host_ns, values[i]);
      stream_.digest = reading_digest(stream_.digest, block.time_of(i), values[i]);
    }
    next_time_ = block.time_of(frames - 1) + from_seconds(info.rate.value > 0 ? 1 / info.rate.value : 0);
  } else {
    if (info.kind == StreamKind::audio) {
      append_audio(block, after_gap);
    } else {
      database_.run("INSERT INTO block_log VALUES (?, ?, ?, ?, ?, ?, ?, NULL, NULL)", stream_.id,
                    header.time_ns, header.period_ns, header.host_ns, frames,
                    static_cast<int>(header.encoding), Blob{block.payload});
      stream_.digest = block_digest(stream_.digest, block.time(), header.period_ns, block.payload);
    }
    next_time_ = block.time_of(frames);
  }
  stream_.samples += static_cast<std::int64_t>(frames);
  epoch_ = header.epoch;
  next_index_ = header.index + frames;
  changed_ = true;
}

void StreamWriter::append_audio(const Message& block, bool after_gap) {
  // A file never spans a gap, so its frames are evenly spaced from its start.
  if (!audio_ || after_gap || audio_frames_ * stream_.info.channels > samples_per_audio_file) {
    sync();
    auto count = database_.query(
        "SELECT count(*), (SELECT coalesce(max(id), 0) FROM audio_log) FROM audio_log "
        "WHERE stream_id = ?",
        stream_.id);
    count.next();
    const auto path = fmt::format("audio/{}-{:03}.wav", stream_.info.name, count.integer(0) + 1);
    audio_ = WavFile::create(folder_ / path, stream_.info);
    audio_id_ = count.integer(1) + 1;
    audio_frames_ = 0;
    database_.run("INSERT INTO audio_log VALUES (?, ?, ?, ?, 0)", audio_id_, stream_.id, path, block.time());
  }
  const auto samples = to_pcm(block.values());
  audio_->append(samples);
  database_.run("INSERT INTO block_log VALUES (?, ?, ?, ?, ?, NULL, NULL, ?, ?)", stream_.id, block.time(),
                block.header.period_ns, block.header.host_ns, block.frames(), audio_id_, audio_frames_);
  audio_frames_ += static_cast<std::int64_t>(block.frames());
  stream_.digest = block_digest(stream_.digest, block.time(), block.header.period_ns, pcm_bytes(samples));
}

bool StreamWriter::is_overdue(RunTime due, RunTime time) const {
  return capnolab::is_overdue(stream_.info, pace_, time - due);
}

bool StreamWriter::note_gap_before(const Message& block) {
  const Header& header = block.header;
  const bool awaited = next_time_ != RunTime();
  if (stream_.samples == 0 && header.index == 0 && !awaited) return false;
  const bool restarted = stream_.samples > 0 && header.epoch != epoch_;
  const auto dropped = static_cast<std::int64_t>(header.index - (restarted ? 0 : next_index_));
  if (stream_.samples == 0 && dropped > 0) {
    const RunTime first =
        block.time() -
        Duration(std::llround(std::min(header.period_ns * static_cast<double>(dropped), 1e17)));
    next_time_ = awaited ? std::min(next_time_, first) : first;
  }
  if (dropped > 0) {
    write_gap(next_time_, block.time(), dropped,
              "the recorder was away for longer than the agent could keep its data");
  } else if (restarted) {
    write_gap(next_time_, block.time(), 0, fmt::format("the {} agent was restarted", stream_.source));
  } else if ((header.flags & Header::after_break) != 0 || is_overdue(next_time_, block.time())) {
    write_gap(next_time_, block.time(), 0, "");
  } else {
    return false;
  }
  return true;
}

void StreamWriter::write_gap(RunTime due, RunTime end, std::int64_t at_least, const std::string& cause) {
  const RunTime start = std::min(due, end);
  const auto by_time = std::llround(to_seconds(end - start) * stream_.info.rate.value);
  const bool expected =
      !expected_cause_.empty() && (stream_.samples == 0 || expected_at_ >= start - pace_.at_least(2s, 2s));
  const std::string given = !cause.empty() ? cause : expected ? expected_cause_ : "no data arrived";
  database_.run("INSERT INTO gap_log VALUES (?, ?, ?, ?, ?)", stream_.id, start, end,
                std::max<std::int64_t>(at_least, by_time), given);
}

void StreamWriter::expect_gap(RunTime time, const std::string& cause) {
  // The first trouble since the data stopped is the cause; later ones follow from it.
  // It may be seen before the last block's time is up.
  if (!expected_cause_.empty() && expected_at_ >= next_time_ - pace_.in_run(100ms)) return;
  expected_cause_ = cause;
  expected_at_ = time;
}

void StreamWriter::expect_from(RunTime start) {
  if (stream_.info.rate.value <= 0) return;
  const RunTime due = start + from_seconds(1 / stream_.info.rate.value);
  if (stream_.samples == 0) {
    next_time_ = due;
    changed_ = true;
    return;
  }
  auto first = database_.query(
      "SELECT min(time_ns) FROM (SELECT time_ns FROM reading_log WHERE stream_id = ?1 UNION ALL "
      "SELECT time_ns FROM block_log WHERE stream_id = ?1 UNION ALL "
      "SELECT start_ns FROM gap_log WHERE stream_id = ?1)",
      stream_.id);
  if (first.next() && is_overdue(due, first.time(0))) write_gap(due, first.time(0), 0, "");
}

void StreamWriter::finish(RunTime end) {
  // A waveform's time is its count, so this also catches a loss too recent for its clock to have noticed.
  const Duration grace = stream_.info.kind == StreamKind::readings ? pace_.at_least(1s, 1s) : 0s;
  if (is_overdue(next_time_, end - grace)) write_gap(next_time_, end, 0, "");
}

void StreamWriter::sync() {
  if (!changed_) return;
  if (audio_) {
    audio_->sync();
    database_.run("UPDATE audio_log SET frames = ? WHERE id = ?", audio_frames_, audio_id_);
  }
  database_.run(
      "UPDATE stream_log SET samples = ?, digest = ?, epoch = ?, next_index = ?, next_ns = ? WHERE id = ?",
      stream_.samples, stream_.digest, epoch_, next_index_, next_time_, stream_.id);
  changed_ = false;
}

}  // namespace capnolab
