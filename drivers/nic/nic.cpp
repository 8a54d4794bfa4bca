#include "drivers/nic/nic.hpp"

#include <fmt/core.h>

#include <cmath>

#include "drivers/links/tcp.hpp"
#include "drivers/routes.hpp"

namespace capnolab {
namespace {

constexpr Hertz rate{500};
/// The amplifier's range is 400 mV either way.
constexpr double rail_volts = 0.399;
/// In counts, from one sample to the next: 50 mV if they are nanovolts.
constexpr double largest_step = 5e7;
constexpr std::int64_t longest_step_ms = 20;
/// Nothing of a new connection is passed on until so many have looked right.
constexpr std::size_t frames_judged = 50;

struct FrameFormat {
  std::size_t channels = 0;
  bool markers = false;
  bool timestamps = false;
  bool big_endian = false;
  double volts = 0;  ///< in one count
  std::vector<Route> routes;

  std::size_t bytes() const { return 4 * channels + (markers ? 4 : 0) + (timestamps ? 8 : 0); }
};

/// The stream has no framing. Bytes that are out of step, or are read in the wrong order, show only as
/// values that leap about as no electrode's do, and the cure is a new connection.
class Nic final : public Driver {
 public:
  explicit Nic(FrameFormat format) : format_(std::move(format)) {}

  void start(RunTime /*now*/, DriverOutput& /*out*/) override {}

  void receive(RunTime /*now*/, std::string_view bytes, DriverOutput& out) override {
    unread_ += bytes;
    std::string_view rest = unread_;
    for (; rest.size() >= format_.bytes() && !lost_; rest.remove_prefix(format_.bytes())) take(rest, out);
    unread_.erase(0, lost_ ? unread_.size() : unread_.size() - rest.size());
    if (frames_ >= frames_judged && !lost_) release(out);
  }

 private:
  std::int64_t word(std::string_view bytes) const {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i)
      bits = bits << 8U | static_cast<unsigned char>(bytes[format_.big_endian ? i : bytes.size() - 1 - i]);
    return bytes.size() == 4 ? static_cast<std::int32_t>(bits) : static_cast<std::int64_t>(bits);
  }

  void take(std::string_view frame, DriverOutput& out) {
    std::vector<double> counts(format_.channels);
    std::size_t leaps = 0;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      counts[i] = static_cast<double>(word(frame.substr(4 * i, 4)));
      if (frames_ > 0 && std::abs(counts[i] - last_[i]) > largest_step) ++leaps;
    }
    const std::int64_t marker = format_.markers ? word(frame.substr(4 * counts.size(), 4)) : 0;
    const std::uint64_t stamp = format_.timestamps ? word(frame.substr(format_.bytes() - 8, 8)) : 0;
    const bool jumped = frames_ > 0 && stamp - last_stamp_ > longest_step_ms;
    const bool leaping = 3 * leaps >= counts.size();
    wildness_ = leaping || jumped ? wildness_ + 1 : std::max(0.0, wildness_ - 0.25);
    lost_ = wildness_ >= 5;
    if (lost_) return give_up(frame, out);
    if (jumped && frames_ >= frames_judged) {
      release(out);
      out.interrupted("NIC's time stamps jumped, so the radio link has lost samples");
    }
    if (marker != 0 && wildness_ == 0 && frames_ >= frames_judged) out.marker(std::to_string(marker), {});
    for (const double count : counts)
      held_.push_back(!leaping && std::abs(count) * format_.volts < rail_volts ? count : missing);
    last_ = std::move(counts);
    last_stamp_ = stamp;
    ++frames_;
  }

  void give_up(std::string_view frame, DriverOutput& out) const {
    out.garbage(frame.substr(0, format_.bytes()));
    out.interrupted("NIC's stream is out of step");
    out.start_again(
        fmt::format("NIC's stream does not fit the rig's {} bytes a sample; check 'electrodes', "
                    "'markers', 'timestamps' and 'byte_order'",
                    format_.bytes()));
  }

  void release(DriverOutput& out) {
    for (std::size_t stream = 0; stream < format_.routes.size() && !held_.empty(); ++stream)
      out.samples(stream, format_.routes[stream].take_from(held_, format_.channels));
    held_.clear();
  }

  FrameFormat format_;
  std::string unread_;
  std::vector<double> held_;
  std::vector<double> last_;
  std::uint64_t last_stamp_ = 0;
  std::size_t frames_ = 0;
  double wildness_ = 0;
  bool lost_ = false;
};

}  // namespace

Instrument read_nic(const YamlNode& entry, const InstrumentContext& /*context*/) {
  entry.allow_keys({"driver", "host", "port", "electrodes", "markers", "timestamps", "byte_order", "unit"});
  Instrument instrument{.attested = "vendor", .address = read_tcp_address(entry, 1234)};
  const auto* order = entry.find("byte_order");
  const auto* stated = entry.find("unit");
  const Unit unit = stated != nullptr ? stated->unit() : find_unit("nV").value();
  const FrameFormat format{entry.at("electrodes").items().size(),
                           entry.flag_or("markers", false),
                           entry.flag_or("timestamps", false),
                           order != nullptr && order->choice({"little", "big"}) == 1,
                           unit.in_base,
                           read_electrodes(entry.at("electrodes"), rate, unit, instrument.streams)};
  instrument.make_driver = [format] { return std::make_unique<Nic>(format); };
  return instrument;
}

}  // namespace capnolab
