#include "agents/device/connection.hpp"

#include <fmt/core.h>

namespace capnolab {
namespace {

constexpr Duration retry_interval = 200ms;
constexpr Duration file_poll_interval = 20ms;

Duration silence_limit(const Instrument& instrument, Pace pace) {
  Duration limit = 60s;  // for instruments that keep no schedule
  for (const auto& stream : instrument.streams) {
    if (stream.rate.value > 0) limit = std::min(limit, from_seconds(3 / stream.rate.value));
  }
  return pace.at_least(limit, 5s);
}

}  // namespace

Connection::Connection(const Instrument& instrument, Pace pace, Listener& listener)
    : instrument_(instrument),
      pace_(pace),
      listener_(listener),
      silence_limit_(silence_limit(instrument, pace)) {}

RunTime Connection::step(RunTime now) {
  try {
    if (!link_ && now >= retry_at_) open(now);
    if (link_) return exchange(now);
  } catch (const LinkError& error) {
    drop(now, error.what());
  }
  return retry_at_;
}

void Connection::open(RunTime now) {
  link_ = instrument_.address->open();
  driver_ = instrument_.make_driver();
  quiet_since_ = now;
  last_data_.reset();
  driver_->start(now, listener_);
  listener_.opened();
}

RunTime Connection::exchange(RunTime now) {
  // All that is waiting goes in first, so that a stall of ours is never taken for the instrument's silence.
  bool more = true;
  // But a backlog of sound goes a piece at a time, or the heartbeat would stop while it was worked off.
  std::size_t taken = 0;
  for (int reads = 0; more && reads < 16 && taken < 256 * 1024UL; ++reads) {
    const std::string bytes = link_->read();
    if (const auto loss = link_->take_loss(); !loss.empty()) listener_.interrupted(loss);
    more = !bytes.empty();
    if (!more) break;
    taken += bytes.size();
    listener_.arrived(bytes);
    driver_->receive(now, bytes, listener_);
  }
  RunTime due = std::min(driver_->tick(now, listener_), quiet_since_ + silence_limit_);
  if (!failure_.empty()) throw LinkError(failure_);
  if (now - quiet_since_ >= silence_limit_) {
    throw LinkError(
        fmt::format("nothing readable comes from {}; check the cable, the power and the port settings",
                    instrument_.address->describe()));
  }
  if (last_data_) problem_.clear();
  if (link_->descriptor() < 0) due = std::min(due, now + pace_.in_run(file_poll_interval));
  return more ? now : due;
}

void Connection::write(std::string_view bytes) {
  try {
    if (link_) link_->write(bytes);
  } catch (const LinkError& error) {
    fail(error.what());
  }
}

void Connection::command(RunTime now, const GasMix& mix) {
  if (auto* blender = dynamic_cast<BlenderDriver*>(driver_.get())) blender->command(now, mix, listener_);
}

void Connection::close() {
  if (driver_) driver_->stop(listener_);
  driver_.reset();
  link_.reset();
  failure_.clear();
}

void Connection::drop(RunTime now, const std::string& why) {
  const bool was_open = is_open();
  close();
  problem_ = why;
  retry_at_ = now + pace_.in_run(retry_interval);
  if (was_open) listener_.closed(why);
}

}  // namespace capnolab
