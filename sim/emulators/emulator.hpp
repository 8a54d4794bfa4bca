#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "sim/body/body.hpp"
#include "sim/faults.hpp"
#include "sim/outlets/outlet.hpp"

namespace capnolab::sim {

inline constexpr double kpa_per_mmhg = 101.325 / 760;

/// What every emulated instrument has: a crystal that is a little off, a USB adapter, and a cable that fails.
class Emulator {
 public:
  /// `bytes_per_second` spreads unprompted output over time, as a slow serial line does.
  Emulator(Instrument instrument, std::unique_ptr<Outlet> outlet, std::uint64_t seed,
           std::optional<double> bytes_per_second = std::nullopt);
  virtual ~Emulator() = default;

  /// Follows each of the body's ticks.
  void tick(const Body& body);
  /// Answers the client and sends what is due. `waited` is the wall time since the last call, less any
  /// stall of the simulator's own, which is not the client's fault.
  void serve(Seconds waited);
  void set_faults(FaultSet faults);

  Instrument instrument() const { return instrument_; }
  int descriptor() const { return outlet_->descriptor(); }

 protected:
  virtual void measure(const Body& body) = 0;
  /// By default, gathers commands that end in CR and ignores LF.
  virtual void hear(char byte);
  virtual void obey(std::string_view /*command*/) {}
  virtual void wait(Seconds /*wall*/) {}
  virtual void lose_client() {}
  virtual void lose_power() {}

  /// One line or packet, which the faults of the cable may spoil.
  void send(std::string_view message);

  /// The instrument's own time.
  Seconds clock() const { return clock_; }
  bool has(FaultKind kind) const { return faults_.has(kind); }
  FaultSet faults() const { return faults_; }
  const Outlet& outlet() const { return *outlet_; }
  Random& random() { return random_; }

  /// `fresh`, or what it last was while the instrument is frozen.
  template <class T>
  const T& unless_frozen(std::optional<T>& last, T fresh) const {
    if (!last || !has(FaultKind::frozen)) last = std::move(fresh);
    return *last;
  }

 private:
  void release(std::size_t count);

  Instrument instrument_;
  std::unique_ptr<Outlet> outlet_;
  Random random_;
  double crystal_;
  std::optional<double> bytes_per_second_;
  FaultSet faults_;
  Seconds clock_{0};
  Seconds next_burst_{0};
  std::string adapter_;  ///< bytes that wait for the next burst
  std::string command_;
};

/// Counts periods from an origin, so that rounding never adds up.
class Metronome {
 public:
  Metronome(Seconds origin, Seconds period) : origin_(origin), period_(period) {}

  /// Whether another period has ended by `now`. If so, it is taken.
  bool take(Seconds now) {
    if (now < time() + period_) return false;
    ++count_;
    return true;
  }
  /// The end of the period last taken.
  Seconds time() const { return origin_ + period_ * count_; }
  Seconds period() const { return period_; }

 private:
  Seconds origin_;
  Seconds period_;
  std::int64_t count_ = 0;
};

/// The nearest signed 16-bit count, low byte first.
inline void append_int16(std::string& bytes, double counts) {
  const auto word = static_cast<std::uint16_t>(std::lrint(std::clamp(counts, -32768.0, 32767.0)));
  bytes += static_cast<char>(word & 0xFFU);
  bytes += static_cast<char>(word >> 8U);
}

/// A number written in digits alone.
std::optional<int> parse_digits(std::string_view text);

}  // namespace capnolab::sim
