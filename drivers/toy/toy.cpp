// Sent a 'T', it answers with five bytes: A5, a status, hundredths of a degree (low byte first), and the sum
// of those four.
#include "drivers/toy/toy.hpp"

#include <numeric>

#include "drivers/links/serial.hpp"
#include "drivers/polling.hpp"
#include "drivers/settings.hpp"
#include "drivers/words.hpp"

namespace capnolab {
namespace {

constexpr std::size_t packet_bytes = 5;
constexpr std::size_t temperature_stream = 0;
constexpr ValidRange living_skin{15, 45};

bool is_packet(std::string_view bytes) {
  return bytes.front() == '\xA5' &&
         static_cast<char>(std::accumulate(bytes.begin(), bytes.end() - 1, 0)) == bytes.back();
}

class Toy final : public Driver {
 public:
  Toy(Duration interval, Pace pace) : interval_(interval), patience_(pace.at_least(2 * interval, 1s)) {}

  void start(RunTime now, DriverOutput& /*out*/) override { poll_due_ = answered_ = now; }

  void receive(RunTime now, std::string_view bytes, DriverOutput& out) override {
    unread_ += bytes;
    std::string_view rest = unread_;
    std::string skipped;
    while (rest.size() >= packet_bytes) {
      if (const auto packet = rest.substr(0, packet_bytes); is_packet(packet)) {
        publish(packet, out);
        answered_ = now;
        rest.remove_prefix(packet_bytes);
      } else {
        skipped += rest.front();
        rest.remove_prefix(1);
      }
    }
    if (!skipped.empty()) out.garbage(skipped);
    unread_.erase(0, unread_.size() - rest.size());
  }

  RunTime tick(RunTime now, DriverOutput& out) override {
    if (now < poll_due_) return poll_due_;
    if (now - answered_ > patience_) out.condition("the thermometer does not answer");
    out.send("T");
    return poll_due_ = next_poll(poll_due_, now, interval_);
  }

 private:
  static void publish(std::string_view packet, DriverOutput& out) {
    // Off the skin it measures the room, which could pass for a cold hand.
    const bool on_skin = packet[1] == 0;
    out.condition(on_skin ? "" : "the probe is off the skin");
    const double degrees = signed_word(packet[2], packet[3]) / 100.0;
    out.reading(temperature_stream, on_skin ? living_skin.or_missing(degrees) : missing);
  }

  Duration interval_;
  Duration patience_;
  RunTime poll_due_;
  RunTime answered_;
  std::string unread_;
};

}  // namespace

Instrument read_toy(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "port", "baud", "rate"});
  const auto* given = entry.find("rate");
  const Hertz rate = given != nullptr ? given->quantity(Hertz{0.5}, Hertz{10}) : Hertz{1};
  return {.attested = "assumed",
          .address = read_serial_address(entry, context.folder, {.baud = 9600}),
          .streams = {{"skin_temperature", "degC", StreamKind::readings, rate}},
          .make_driver = [rate, pace = context.pace] {
            return std::make_unique<Toy>(from_seconds(1 / rate.value), pace);
          }};
}

}  // namespace capnolab
