#include "agents/recorder/recorder_agent.hpp"

#include "agents/recorder/disk_space.hpp"

namespace capnolab {

RecorderAgent::RecorderAgent(Shell& shell, const Plan& plan, const Rig& rig)
    : shell_(shell), plan_(plan), bytes_per_second_(rig.bytes_per_second()) {
  for (const auto& process : rig.processes()) {
    for (const auto kind : {data_kind, Event::kind, ClockReport::kind, journal_kind, Heartbeat::kind}) {
      shell.bus().follow(process, topic_prefix(kind));
    }
    shell.bus().follow(process, std::string(resend_prefix));
  }
  for (const auto& stream : rig.streams) {
    if (stream.info.kind == StreamKind::audio) audio_streams_.insert(stream.info.name);
  }
}

void RecorderAgent::receive(RunTime now, const Message& message) {
  if (message.sender() != process::recorder) {
    last_heard_ = HostClock::now();
  }
  if (!writer_) return;
  try {
    if (!message.topic.starts_with(resend_prefix)) return take(now, message);
    take(now, {message.topic.substr(resend_prefix.size()), message.header, message.payload});
  } catch (const StoreError& error) {
    give_up_writer(error);
  }
}

void RecorderAgent::take(RunTime now, const Message& message) {
  const std::string name(message.sender());
  const std::uint32_t epoch = message.header.epoch;
  std::uint64_t seen_before = message.header.sequence + 1;
  std::uint64_t oldest_kept = 1;
  if (message.holds<Heartbeat>()) {
    const auto heartbeat = message.as<Heartbeat>();
    writer_.value().skip_to(name, epoch, heartbeat.oldest_kept, now);
    seen_before = heartbeat.next_sequence;
    oldest_kept = heartbeat.oldest_kept;
  } else if (free_bytes_ < reserve_bytes && audio_streams_.contains(message.subject())) {
    // The last of the space goes to the events and vital signs. The agent keeps its audio meanwhile.
    return;
  } else {
    writer_.value().offer(message);
  }
  Sender& sender = senders_[name];
  if (epoch > sender.epoch) sender = {epoch};
  if (epoch != sender.epoch) return;
  sender.seen_before = std::max(sender.seen_before, seen_before);
  sender.oldest_kept = std::max(sender.oldest_kept, oldest_kept);
}

RunTime RecorderAgent::step(RunTime now) {
  if (HostClock::now() >= next_commit_) {
    next_commit_ = HostClock::now() + commit_interval;
    free_bytes_ = free_bytes(plan_.recording);
    try {
      commit();
    } catch (const StoreError& error) {
      give_up_writer(error);
    }
  }
  return now + plan_.pace().in_run(next_commit_ - HostClock::now());
}

void RecorderAgent::commit() {
  if (!writer_) writer_.emplace(plan_.recording, plan_.anchor());
  writer_->commit();
  // The monitor always has something to store, so a recorder that dies at each write never seems to work.
  bool caught_up = senders_.contains(process::safety);
  for (const auto& [name, sender] : senders_) {
    const std::uint64_t next = writer_->next_sequence(name, sender.epoch);
    // One that holds nothing need not be woken.
    if (sender.oldest_kept < sender.seen_before)
      shell_.publish(Stored{sender.epoch, next, sender.seen_before > next}, name);
    if (name == process::safety && sender.seen_before > next) caught_up = false;
  }
  committed_ = committed_ || caught_up;
}

/// Nothing uncommitted was acknowledged, so the senders still have it, and a new writer asks for it again.
void RecorderAgent::give_up_writer(const StoreError& error) {
  writer_.reset();
  if (write_error_.empty()) write_error_ = error.what();
  std::error_code ignored;
  std::filesystem::remove(Path(plan_.recording) / reserve_file, ignored);
}

void RecorderAgent::report(Heartbeat& heartbeat) const {
  heartbeat.working = committed_ && writer_;
  heartbeat.trouble = write_error_.empty()
                          ? judge_disk(free_bytes_, bytes_per_second_)
                          : Trouble{"the recording cannot be written: " + write_error_, true};
}

bool RecorderAgent::may_leave(RunTime now) {
  // With no supervisor to order the leaving, the others are gone once they have fallen silent.
  if (shell_.orphaned() && HostClock::now() - last_heard_ < 500ms) return false;
  if (!shell_.all_stored() && write_error_.empty()) return false;
  if (writer_) writer_->commit();
  if (shell_.orphaned()) {
    withdraw(plan_);
    if (writer_) writer_->seal(now);
  }
  return true;
}

}  // namespace capnolab
