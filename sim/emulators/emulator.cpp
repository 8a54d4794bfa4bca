#include "sim/emulators/emulator.hpp"

#include <utility>

namespace capnolab::sim {
namespace {

constexpr Seconds latency_timer{0.016};  // of an FTDI adapter
constexpr Seconds clock_jump{2};
constexpr std::size_t longest_command = 128;

}  // namespace

Emulator::Emulator(Instrument instrument, std::unique_ptr<Outlet> outlet, std::uint64_t seed,
                   std::optional<double> bytes_per_second)
    : instrument_(instrument),
      outlet_(std::move(outlet)),
      random_(seed, name_of(instrument)),
      crystal_(1 + random_.uniform(-100e-6, 100e-6)),
      bytes_per_second_(bytes_per_second) {}

void Emulator::tick(const Body& body) {
  clock_ = body.time() * crystal_ + (has(FaultKind::clock_jump) ? clock_jump : Seconds(0));
  measure(body);
  if (body.time() < next_burst_) return;
  next_burst_ += latency_timer;
  release(bytes_per_second_ ? static_cast<std::size_t>(*bytes_per_second_ * latency_timer.count())
                            : adapter_.size());
}

void Emulator::serve(Seconds waited) {
  const bool had_client = outlet_->has_client();
  const std::string heard = outlet_->receive();
  if (had_client && !outlet_->has_client()) {
    adapter_.clear();
    lose_client();
  }
  wait(waited);
  for (const char byte : heard) hear(byte);
  if (!heard.empty()) release(adapter_.size());
  outlet_->flush();
}

void Emulator::set_faults(FaultSet faults) {
  const bool unplugged = faults.has(FaultKind::unplug);
  if (unplugged != has(FaultKind::unplug)) outlet_->set_plugged(!unplugged);
  faults_ = faults;
  if (!unplugged) return;
  adapter_.clear();
  command_.clear();
  lose_client();
  lose_power();
}

void Emulator::hear(char byte) {
  if (byte == '\r') {
    obey(std::exchange(command_, {}));
  } else if (byte != '\n' && command_.size() < longest_command) {
    command_ += byte;
  }
}

void Emulator::send(std::string_view message) {
  if (message.empty() || !outlet_->listening() || has(FaultKind::silence)) return;
  if (!has(FaultKind::partial) && !has(FaultKind::garbage)) {
    adapter_ += message;
    return;
  }
  // Half of the spoilt lines keep their ending, which makes them harder to tell from good ones.
  const std::size_t ending = message.ends_with("\r\n") ? 2 : message.ends_with('\r') ? 1 : 0;
  std::string spoilt(message.substr(0, message.size() - ending));
  if (has(FaultKind::partial) && !spoilt.empty()) spoilt.resize(random_.bits() % spoilt.size());
  if (has(FaultKind::garbage)) {
    for (char& byte : spoilt) byte = static_cast<char>(random_.bits());
  }
  adapter_ += spoilt;
  const bool keeps_ending = !has(FaultKind::partial) || random_.bits() % 2 == 0;
  if (keeps_ending) adapter_ += message.substr(message.size() - ending);
}

void Emulator::release(std::size_t count) {
  if (adapter_.empty()) return;
  outlet_->send(std::string_view(adapter_).substr(0, count));
  adapter_.erase(0, count);
}

std::optional<int> parse_digits(std::string_view text) {
  if (text.empty() || text.size() > 9) return std::nullopt;
  int value = 0;
  for (const char digit : text) {
    if (digit < '0' || digit > '9') return std::nullopt;
    value = 10 * value + (digit - '0');
  }
  return value;
}

}  // namespace capnolab::sim
