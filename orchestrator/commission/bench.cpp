#include "orchestrator/commission/bench.hpp"

#include <fmt/core.h>
#include <poll.h>

#include "core/text.hpp"

namespace capnolab {

Bench::Bench(const RigInstrument& entry, Pace pace)
    : instrument_(entry.instrument),
      pace_(pace),
      connection_(instrument_, pace, *this),
      latest_(instrument_.streams.size(), missing),
      seen_(instrument_.streams.size(), false) {}

bool Bench::serve_until(Duration timeout, const std::function<bool()>& met) {
  for (const HostTime deadline = HostClock::now() + timeout;;) {
    const RunTime due = connection_.step(now());
    if (met()) return true;
    if (HostClock::now() >= deadline) return false;
    pollfd wish{connection_.descriptor(), POLLIN, 0};
    poll(&wish, 1, due > now() + pace_.in_run(20ms) ? 20 : 1);
  }
}

void Bench::command(const GasMix& mix) {
  gas_.reset();
  connection_.command(now(), mix);
}

void Bench::arrived(std::string_view bytes) {
  constexpr std::size_t longest = 200;
  raw_.append(bytes);
  if (raw_.size() > longest) raw_.erase(0, raw_.size() - longest);
}

void Bench::reading(std::size_t stream, double value) {
  connection_.note_data(now());
  latest_.at(stream) = value;
  if (!std::isnan(value)) seen_.at(stream) = true;
}

void Bench::samples(std::size_t stream, std::span<const double> values) {
  if (on_samples) on_samples(stream, values);
  if (!values.empty()) reading(stream, values.back());
}

void Bench::gas(const GasReading& reading) {
  gas_ = reading;
  gas_time_ = now();
  const auto note = [&](std::string_view name, const auto& quantity) {
    for (std::size_t i = 0; i < latest_.size(); ++i) {
      if (instrument_.streams[i].name == name) this->reading(i, quantity ? quantity->value : missing);
    }
  };
  note(gas_stream::delivered_co2, reading.co2);
  note(gas_stream::delivered_o2, reading.o2);
  note(gas_stream::delivered_flow, reading.flow);
  if (reading.recovery_switch)
    note(gas_stream::recovery_switch, std::optional(Percent{*reading.recovery_switch ? 1.0 : 0.0}));
}

std::optional<GasReading> Bench::gas() const {
  return now() - gas_time_ < pace_.at_least(3s, 2s) ? gas_ : std::nullopt;
}

std::pair<std::string, std::string> Bench::take_exchange() {
  std::vector<std::string> values;
  for (std::size_t i = 0; i < latest_.size(); ++i) {
    const StreamInfo& stream = instrument_.streams[i];
    if (instrument_.blender && stream.name.starts_with("commanded_")) continue;
    values.push_back(stream.name + " " +
                     (std::isnan(latest_[i]) ? "--" : with_unit(latest_[i], stream.unit)));
  }
  if (gas_ && !gas_->fault.empty()) values.push_back("FAULT: " + gas_->fault);
  return {std::exchange(raw_, {}), join(values, ", ")};
}

std::vector<std::string> Bench::unseen() const {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < seen_.size(); ++i) {
    const std::string& name = instrument_.streams[i].name;
    if (!seen_[i] && !(instrument_.blender && name.starts_with("commanded_"))) names.push_back(name);
  }
  return names;
}

}  // namespace capnolab
