#include "agents/shell/shell.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>

#include "agents/network/session_messages.hpp"
#include "core/memory.hpp"
#include "core/signals.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr Duration heartbeat_interval = 200ms;
constexpr Duration clock_report_interval = 5s;
constexpr Duration trim_interval = 5s;
constexpr Duration longest_flush = 5s;
/// A lone probe must wake a sleeping computer and its echo need not, which the fit would take for an offset.
/// So each echo is answered at once with another probe.
constexpr int probes_in_burst = 8;
constexpr int messages_per_step = 500;    // so that a flood cannot hold up the agent's own deadlines
constexpr auto longest_orphanhood = 20s;  // above the grace, the leaving and the flush together

/// The kernel keeps this timer, so it also ends a process that has hung or been stopped.
void die_after(std::chrono::seconds delay) {
  sigevent event{};
  event.sigev_notify = SIGEV_SIGNAL;
  event.sigev_signo = SIGKILL;
  timer_t timer{};
  const itimerspec once{{}, {delay.count(), 0}};
  if (timer_create(CLOCK_MONOTONIC, &event, &timer) == 0) timer_settime(timer, 0, &once, nullptr);
}

/// The same moments in every process, so that those who listen to them all wake once for the lot.
HostTime next_beat(HostTime now, Duration interval) {
  return now - now.time_since_epoch() % interval + interval;
}

}  // namespace

Shell::Shell(Seat seat, std::unique_ptr<Bus> bus)
    : seat_(std::move(seat)), bus_(std::move(bus)), filter_(seat_.pace) {
  bus_->follow(process::recorder, topic_prefix(Stored::kind, seat_.name));
  bus_->follow(process::orchestrator, topic_prefix(Echo::kind, seat_.name));
}

HostTime Shell::own_clock() const {
  const HostTime host = HostClock::now();
  return host + from_seconds(to_seconds(host.time_since_epoch()) * seat_.false_drift_ppm * 1e-6);
}

RunTime Shell::now() { return to_run(own_clock()); }

RunTime Shell::to_run(HostTime host) {
  if (seat_.origin) return RunTime(seat_.pace.in_run(host - *seat_.origin));
  // A better fit may lie a little behind the last one.
  latest_ = std::max(latest_, filter_.to_run(host));
  return latest_;
}

void Shell::run(Agent& agent) {
  catch_stop_signals();
  std::optional<HostTime> done_since;
  while (!done_since || (!outbox_.empty() && HostClock::now() - *done_since < longest_flush)) {
    const bool active = !done_since && (seat_.origin || filter_.synced());
    for (int count = 0; count < messages_per_step; ++count) {
      const auto message = bus_->receive();
      if (!message) break;
      dispatch(*message, active ? &agent : nullptr);
    }
    watch_for_the_end(agent);

    Duration idle = heartbeat_interval;
    if (active) {
      bus_->serve([&](const Request& request) { return answer(agent, request); });
      const RunTime due = agent.step(now());
      if (const RunTime time = now(); due < time + seat_.pace.in_run(idle))
        idle = seat_.pace.on_wall(due - time);
    }
    if (leaving() && !done_since && (!active || agent.may_leave(now()))) {
      done_since = HostClock::now();
      continue;
    }
    const HostTime chores = keep_house(agent);
    if (done_since) bus_->serve([](const Request&) { return Reply::refusal("the run has ended"); });
    if (done_since && outbox_.empty()) break;
    bus_->wait(std::min(idle, chores - HostClock::now()), active ? agent.descriptor() : -1);
  }
}

void Shell::dispatch(const Message& message, Agent* agent) {
  try {
    const bool for_us = message.subject() == seat_.name;
    if (for_us && message.kind() == dismissal_kind) {
      leave();
    } else if (for_us && message.holds<Stored>()) {
      const auto stored = message.as<Stored>();
      if (stored.epoch != seat_.epoch) return;
      for (const auto& again : outbox_.acknowledge(HostClock::now(), stored)) bus_->publish(again);
    } else if (for_us && message.holds<Echo>()) {
      const HostTime heard = own_clock();
      const auto echo = message.as<Echo>();
      if (echo.epoch != seat_.epoch) return;
      filter_.add(HostTime(Duration(echo.asked_ns)), message.time(), heard);
      if (probes_to_follow_ == 0) return;
      --probes_to_follow_;
      publish(Probe{});
    } else if (agent != nullptr) {
      agent->receive(now(), message);
    }
  } catch (const MalformedMessage&) {
    // As if it had never come: whatever needed it will notice the silence.
    return;
  }
}

Reply Shell::answer(Agent& agent, const Request& request) {
  const RunTime time = now();
  if (handler_of(request.command) != seat_.name) {
    return Reply::refusal(std::string("send this command to the ") + handler_of(request.command) +
                          " process");
  }
  // Nothing about an abort is ever grounds to refuse it.
  if (request.command != Command::abort) {
    if (request.until && time > *request.until) return Reply::refusal("the request came too late");
    if (trim(request.who).empty()) return Reply::refusal("a name is needed, for the record");
  }
  return agent.answer(time, request);
}

void Shell::watch_for_the_end(const Agent& agent) {
  if (seat_.supervisor_pid != 0 && !orphaned() && getppid() != seat_.supervisor_pid) {
    orphaned_since_ = HostClock::now();
    die_after(longest_orphanhood);
  }
  if (stop_signals() > 0 || (orphaned() && HostClock::now() - *orphaned_since_ > agent.orphan_grace()))
    leave();
}

void Shell::leave() {
  if (leaving()) return;
  leaving_since_ = next_heartbeat_ = HostClock::now();
}

HostTime Shell::keep_house(const Agent& agent) {
  const HostTime host = HostClock::now();
  if (host >= next_heartbeat_) {
    Heartbeat heartbeat{.leaving = leaving(),
                        .oldest_kept = outbox_.oldest(),
                        .next_sequence = outbox_.next(),
                        .clock = clock_report()};
    agent.report(heartbeat);
    publish(heartbeat);
    next_heartbeat_ = next_beat(host, heartbeat_interval);
  }
  if (host >= next_clock_report_ && clock_report().synced && !leaving()) {
    keep(ClockReport::kind, to_json(clock_report()), now());
    next_clock_report_ = host + clock_report_interval;
  }
  if (host >= next_trim_) {
    return_freed_memory();
    next_trim_ = host + trim_interval;
  }
  // Last, so that the echo finds this process waiting for it.
  if (host >= next_probe_) {
    publish(Probe{});
    const bool only_a_check = seat_.origin && filter_.synced();
    probes_to_follow_ = only_a_check ? 0 : probes_in_burst - 1;
    next_probe_ = host + (only_a_check ? 1000ms : filter_.synced() ? 100ms : 25ms);
  }
  return std::min(next_heartbeat_, next_probe_);
}

ClockReport Shell::clock_report() const {
  ClockReport report{.shared = seat_.origin.has_value(),
                     .synced = seat_.origin ? filter_.synced() : filter_.settled()};
  if (!report.synced) return report;
  const HostTime host = own_clock();
  const Duration fitted = filter_.to_run(host).time_since_epoch();
  report.offset_s = to_seconds(fitted) - to_seconds(host.time_since_epoch()) * seat_.pace.speed;
  report.drift_ppm = filter_.drift_ppm();
  report.round_trip = filter_.round_trip();
  report.error = seat_.origin ? seat_.pace.on_wall(fitted) - (host - *seat_.origin) : report.round_trip / 2;
  return report;
}

Message Shell::compose(std::string_view kind, std::string_view subject, std::string payload) {
  Message message{(subject.empty() ? topic_prefix(kind) : topic_prefix(kind, subject)) + seat_.name,
                  {},
                  std::move(payload)};
  message.header.epoch = seat_.epoch;
  const HostTime host = own_clock();
  message.header.time_ns = to_run(host).time_since_epoch().count();
  message.header.host_ns = host.time_since_epoch().count();
  return message;
}

void Shell::keep(std::string_view kind, std::string json, RunTime time) {
  Message message = compose(kind, {}, std::move(json));
  message.header.time_ns = time.time_since_epoch().count();
  bus_->publish(outbox_.keep(std::move(message)));
}

void Shell::keep(const StreamInfo& stream, const SampleClock::Stamp& stamp, std::span<const double> values) {
  const Encoding encoding = stream.kind == StreamKind::audio ? Encoding::float32 : Encoding::float64;
  Message message = compose(data_kind, stream.name, encode_samples(values, encoding));
  Header& header = message.header;
  header.encoding = encoding;
  header.channels = static_cast<std::uint16_t>(stream.channels);
  header.time_ns = stamp.first.time_since_epoch().count();
  header.period_ns = stamp.period_ns;
  header.flags = stamp.after_break ? Header::after_break : 0;
  std::uint64_t& count = sample_counts_[stream.name];
  header.index = std::exchange(count, count + message.frames());
  bus_->publish(outbox_.keep(std::move(message)));
}

}  // namespace capnolab
