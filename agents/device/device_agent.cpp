#include "agents/device/device_agent.hpp"

#include "core/text.hpp"

namespace capnolab {

DeviceAgent::DeviceAgent(Shell& shell, const Rig& rig)
    : shell_(shell), connection_(rig.instrument(shell.seat().name)->instrument, rig.pace, *this) {
  for (const auto& info : rig.instrument(shell.seat().name)->instrument.streams) {
    Outlet& outlet = outlets_.emplace_back(Outlet{info});
    if (info.kind != StreamKind::readings) outlet.clock.emplace(info.rate, rig.pace);
  }
  for (const auto& feature : rig.features) {
    if (feature.input.source == shell.seat().name) awaited_features_.push_back(feature.kind->name);
  }
}

/// Live features match offline ones only if they see the very first sample.
bool DeviceAgent::features_are_listening() {
  std::erase_if(awaited_features_, [&](const std::string& name) {
    return shell_.bus().is_followed_by(name) || HostClock::now() - started_ > 3s;
  });
  return awaited_features_.empty();
}

RunTime DeviceAgent::step(RunTime now) {
  if (!features_are_listening()) return now + shell_.seat().pace.in_run(10ms);
  const RunTime due = connection_.step(now);
  flush();
  delivering_ = connection_.is_delivering(now);
  if (delivering_) may_be_in_mid_message_ = false;
  record_troubles(now);
  return due;
}

void DeviceAgent::report(Heartbeat& heartbeat) const {
  heartbeat.working = delivering_;
  heartbeat.garbage = garbage_;
  if (!trouble_.empty()) heartbeat.trouble = Trouble{trouble_};
}

bool DeviceAgent::may_leave(RunTime now) {
  connection_.close();
  next_garbage_event_ = {};
  record_troubles(now);
  return true;
}

void DeviceAgent::earlier_reading(std::size_t stream, double value, Duration age) {
  Outlet& outlet = outlets_.at(stream);
  const RunTime now = shell_.now();
  connection_.note_data(now);
  outlet.last_reading = std::max(now - age, outlet.last_reading + 1us);
  shell_.keep(outlet.info, {outlet.last_reading}, {&value, 1});
}

void DeviceAgent::publish_reading(std::string_view name, double value) {
  for (std::size_t stream = 0; stream < outlets_.size(); ++stream) {
    if (outlets_[stream].info.name == name) reading(stream, value);
  }
}

/// A flood of markers could cost the run its disk.
void DeviceAgent::marker(std::string_view text, Duration age) {
  constexpr int most_in_a_second = 100;
  if (HostClock::now() - markers_counted_from_ > 1s)
    std::tie(markers_counted_from_, markers_) = std::pair(HostClock::now(), 0);
  if (++markers_ > most_in_a_second) return garbage("over 100 markers in a second");
  shell_.keep(Event{"marker", shell_.seat().name, std::string(text)}, shell_.now() - age);
}

void DeviceAgent::earlier_samples(std::size_t stream, std::span<const double> values, Duration age) {
  outlets_.at(stream).age = age;
  auto& pending = outlets_.at(stream).pending;
  pending.insert(pending.end(), values.begin(), values.end());
}

/// One block for all that came in this step, however the driver handed it over.
void DeviceAgent::flush() {
  for (auto& outlet : outlets_) {
    if (outlet.pending.empty()) continue;
    const RunTime now = shell_.now();
    connection_.note_data(now);
    shell_.keep(outlet.info,
                outlet.clock.value().stamp(now - outlet.age, outlet.pending.size() / outlet.info.channels),
                outlet.pending);
    outlet.pending.clear();
    interruption_recorded_ = false;
  }
}

void DeviceAgent::interrupted(std::string_view cause) {
  flush();
  for (auto& outlet : outlets_) {
    if (outlet.clock) outlet.clock->interrupt();
  }
  if (!std::exchange(interruption_recorded_, true)) {
    shell_.keep(Event{"samples_interrupted", shell_.seat().name, std::string(cause)}, shell_.now());
  }
}

void DeviceAgent::closed(const std::string& why) {
  interrupted(why);
  condition_.clear();
}

void DeviceAgent::garbage(std::string_view bytes) {
  // A port can open halfway through a line, whose tail is nobody's fault.
  if (std::exchange(may_be_in_mid_message_, false)) return;
  ++garbage_;
  garbage_example_ = bytes.substr(0, 60);
}

void DeviceAgent::identity(std::string_view text) {
  if (std::exchange(identity_, text) == text) return;
  shell_.keep(Event{"instrument_identity", shell_.seat().name, escape_bytes(text)}, shell_.now());
}

void DeviceAgent::record_troubles(RunTime now) {
  const std::string& name = shell_.seat().name;
  const std::string& trouble = connection_.problem().empty() ? condition_ : connection_.problem();
  if (trouble != trouble_) {
    trouble_ = trouble;
    shell_.keep(Event{trouble.empty() ? "instrument_recovered" : "instrument_trouble", name, trouble}, now);
  }
  if (garbage_ > garbage_recorded_ && HostClock::now() >= next_garbage_event_) {
    const auto count = static_cast<double>(garbage_ - std::exchange(garbage_recorded_, garbage_));
    shell_.keep(Event{"garbage", name, escape_bytes(garbage_example_), "", {{"count", count}}}, now);
    next_garbage_event_ = HostClock::now() + 10s;
  }
}

}  // namespace capnolab
