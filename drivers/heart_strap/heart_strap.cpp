#include "drivers/heart_strap/heart_strap.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

#include "drivers/links/bluetooth.hpp"

namespace capnolab {
namespace {

constexpr const char* heart_rate_measurement = "00002a37-0000-1000-8000-00805f9b34fb";
constexpr std::size_t rate_stream = 0;
constexpr std::size_t rr_stream = 1;

struct Measurement {
  unsigned bpm = 0;
  bool off_skin = false;
  std::vector<Duration> intervals;
};

std::optional<Measurement> read_measurement(std::string_view packet) {
  const auto take = [&](std::size_t size) {
    unsigned value = 0;
    for (std::size_t i = 0; i < size; ++i)
      value |= static_cast<unsigned>(static_cast<unsigned char>(packet[i])) << (8 * i);
    packet.remove_prefix(size);
    return value;
  };
  if (packet.empty()) return std::nullopt;
  const unsigned flags = take(1);
  const std::size_t rate_bytes = (flags & 0x01U) != 0 ? 2 : 1;
  const std::size_t energy_bytes = (flags & 0x08U) != 0 ? 2 : 0;
  const bool has_intervals = (flags & 0x10U) != 0;
  if (packet.size() < rate_bytes + energy_bytes || (has_intervals && (packet.size() - rate_bytes) % 2 != 0))
    return std::nullopt;
  Measurement measurement{take(rate_bytes), (flags & 0x06U) == 0x04, {}};
  take(energy_bytes);
  while (has_intervals && !packet.empty()) measurement.intervals.push_back(from_seconds(take(2) / 1024.0));
  return measurement;
}

class HeartStrap final : public Driver {
 public:
  explicit HeartStrap(Pace pace) : pace_(pace) {}

  void start(RunTime now, DriverOutput& /*out*/) override { last_intervals_ = now; }

  void receive(RunTime now, std::string_view bytes, DriverOutput& out) override {
    unread_ += bytes;
    while (!unread_.empty() && unread_.size() > static_cast<unsigned char>(unread_.front())) {
      const std::string packet = unread_.substr(1, static_cast<unsigned char>(unread_.front()));
      unread_.erase(0, packet.size() + 1);
      if (const auto measurement = read_measurement(packet)) {
        take(now, *measurement, out);
      } else {
        out.garbage(packet);
        last_beat_.reset();
      }
    }
  }

 private:
  void take(RunTime now, const Measurement& measurement, DriverOutput& out) {
    const bool has_pulse = !measurement.off_skin && measurement.bpm >= 20 && measurement.bpm <= 300;
    if (!has_pulse || !measurement.intervals.empty()) last_intervals_ = now;
    // A strap that has lost the beat goes on repeating its last rate.
    const bool coasting = has_sent_intervals_ && now - last_intervals_ > pace_.at_least(4s, 2s);
    out.reading(rate_stream, has_pulse && !coasting ? measurement.bpm : missing);
    out.condition(measurement.off_skin     ? "the strap is off the skin"
                  : !has_pulse || coasting ? "the strap finds no heartbeat"
                  : now - last_intervals_ > pace_.at_least(15s, 2s)
                      ? "it sends a heart rate but no RR intervals, so there is no HRV"
                      : "");
    const Duration quiet = now - std::exchange(last_packet_, now);
    if (!has_pulse) last_beat_.reset();
    if (has_pulse && !measurement.intervals.empty()) place_beats(now, quiet, measurement.intervals, out);
  }

  /// The packets carry no time and no counter. So each beat is put one interval after the last, for as long
  /// as that agrees with when they arrive.
  void place_beats(RunTime now, Duration quiet, const std::vector<Duration>& intervals, DriverOutput& out) {
    const Duration total = std::accumulate(intervals.begin(), intervals.end(), Duration());
    const bool packet_lost = quiet > pace_.at_least(1700ms, 1700ms) && quiet - total > 150ms;
    if (!last_beat_ || packet_lost || now - (*last_beat_ + total) > pace_.at_least(2500ms, 500ms)) {
      if (has_sent_intervals_) out.earlier_reading(rr_stream, missing, total);
      last_beat_ = now - total;
    }
    has_sent_intervals_ = true;
    RunTime beat = std::min(*last_beat_, now - total);
    for (const Duration interval : intervals) {
      beat += interval;
      out.earlier_reading(rr_stream, interval > 0s ? 1000 * to_seconds(interval) : missing, now - beat);
    }
    last_beat_ = beat;
  }

  Pace pace_;
  std::string unread_;
  std::optional<RunTime> last_beat_;
  RunTime last_packet_;
  RunTime last_intervals_;
  bool has_sent_intervals_ = false;
};

std::string read_address(const YamlNode& node) {
  std::string address = node.text();
  bool well_formed = address.size() == 17;
  for (std::size_t i = 0; i < address.size(); ++i) {
    const auto letter = static_cast<unsigned char>(address[i]);
    well_formed = well_formed && (i % 3 == 2 ? letter == ':' : std::isxdigit(letter) != 0);
    address[i] = static_cast<char>(std::toupper(letter));
  }
  if (!well_formed) node.fail("write it as 'bluetoothctl devices' shows it, such as 'A0:9E:1A:12:34:56'");
  return address;
}

}  // namespace

Instrument read_heart_strap(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "address", "bus"});
  const std::string address = read_address(entry.at("address"));
  const Path bus = entry.find("bus") != nullptr ? context.folder / entry.at("bus").text() : Path();
  return {.attested = "vendor",
          .address = bluetooth_address({address, heart_rate_measurement, bus}),
          .streams = {{"heart_rate", "bpm", StreamKind::readings, Hertz{1}}, {"rr", "ms"}},
          .make_driver = [pace = context.pace] { return std::make_unique<HeartStrap>(pace); }};
}

}  // namespace capnolab
