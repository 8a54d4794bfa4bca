#include "drivers/lsl/lsl.hpp"

#include <cstring>

#include "core/text.hpp"
#include "drivers/lsl/subscription.hpp"
#include "drivers/routes.hpp"

namespace capnolab {
namespace {

using lsl::Record;

struct Routing {
  std::vector<Route> routes;
  std::size_t width = 0;
  bool regular = false;
};

class LslRecords final : public Driver {
 public:
  explicit LslRecords(Routing routing) : routing_(std::move(routing)) {}

  void start(RunTime /*now*/, DriverOutput& /*out*/) override {}

  void receive(RunTime /*now*/, std::string_view bytes, DriverOutput& out) override {
    unread_ += bytes;
    std::string_view rest = unread_;
    for (Record record; rest.size() >= sizeof record; rest.remove_prefix(sizeof record + record.size)) {
      std::memcpy(&record, rest.data(), sizeof record);
      if (rest.size() - sizeof record < record.size) break;
      take(record, rest.substr(sizeof record, record.size), out);
    }
    unread_.erase(0, unread_.size() - rest.size());
    hand_over(out);
  }

 private:
  void take(const Record& record, std::string_view bytes, DriverOutput& out) {
    if (!(record.age_s >= 0 && record.age_s < 3600)) return out.garbage(bytes);
    const Duration age = from_seconds(record.age_s);
    if (record.type == Record::Type::identity) out.identity(bytes);
    if (record.type == Record::Type::present) out.present();
    if (record.type == Record::Type::marker) out.marker(bytes, age);
    if (record.type == Record::Type::loss) {
      hand_over(out);
      out.interrupted("the LSL stream's time stamps jumped, so its sender has lost samples");
    }
    if (record.type != Record::Type::sample || bytes.empty() ||
        bytes.size() != routing_.width * sizeof(double))
      return;
    frames_.resize(frames_.size() + routing_.width);
    std::memcpy(&frames_[frames_.size() - routing_.width], bytes.data(), bytes.size());
    last_age_ = age;
    if (!routing_.regular) hand_over(out);
  }

  void hand_over(DriverOutput& out) {
    for (std::size_t stream = 0; stream < routing_.routes.size() && !frames_.empty(); ++stream) {
      const auto values = routing_.routes[stream].take_from(frames_, routing_.width);
      routing_.regular ? out.earlier_samples(stream, values, last_age_)
                       : out.earlier_reading(stream, values.front(), last_age_);
    }
    frames_.clear();
  }

  Routing routing_;
  std::string unread_;
  std::vector<double> frames_;
  Duration last_age_{};
};

void read_channels(const YamlNode& list, lsl::Subscription& wanted, Routing& routing,
                   Instrument& instrument) {
  for (const auto& channel : list.items()) {
    channel.allow_keys({"input", "stream", "unit", "range"});
    const YamlNode& input = channel.at("input");
    if (parse_number(input.text())) {
      wanted.inputs.emplace_back(static_cast<std::size_t>(input.integer(1, 4096) - 1));
    } else {
      wanted.inputs.emplace_back(input.text());
    }
    const Unit unit = channel.find("unit") != nullptr ? channel.at("unit").unit() : Unit{};
    routing.routes.push_back({{wanted.inputs.size() - 1}, 1, read_range(channel, unit)});
    instrument.streams.push_back(
        {read_stream_name(channel.at("stream"), instrument.streams), std::string(unit.name),
         routing.regular ? StreamKind::waveform : StreamKind::readings, wanted.rate});
  }
  if (list.items().empty()) list.fail("list at least one channel");
}

}  // namespace

Instrument read_lsl(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "match", "rate", "timing", "electrodes", "unit", "channels", "markers"});
  if (context.pace.speed != 1) entry.fail("LSL keeps real time, so the simulation's speed must be 1");
  lsl::Subscription wanted;
  const YamlNode& match = entry.at("match");
  match.allow_keys({"name", "type", "source_id", "host"});
  for (const auto& fact : match.entries()) wanted.match[fact.key()] = fact.text();
  if (wanted.match.empty()) match.fail("say which stream, as in {type: Gaze}");
  if (const auto* timing = entry.find("timing"))
    wanted.own_stamps = timing->choice({"stamps", "arrival"}) == 0;

  const auto* electrodes = entry.find("electrodes");
  const auto* channels = entry.find("channels");
  const bool markers = entry.flag_or("markers", false);
  if (markers == (electrodes != nullptr || channels != nullptr))
    entry.fail("give 'channels', 'electrodes' or both; or else 'markers: true'");
  if (const auto* unit = entry.find("unit"); unit != nullptr && electrodes == nullptr)
    unit->fail("this is the unit of 'electrodes'; each of 'channels' has its own");
  if (const auto* rate = entry.find("rate"); rate != nullptr && markers) rate->fail("markers have no rate");
  if (!markers && (electrodes != nullptr || lower_case(entry.at("rate").text()) != "irregular"))
    wanted.rate = entry.at("rate").quantity(Hertz{1}, Hertz{50000});

  Instrument instrument{.attested = "vendor"};
  Routing routing{.regular = wanted.rate.value > 0};
  if (electrodes != nullptr) {
    routing.routes = read_electrodes(*electrodes, wanted.rate, entry.at("unit").unit(), instrument.streams);
    for (const auto& item : electrodes->items()) {
      wanted.inputs.emplace_back(wanted.electrodes.size());
      wanted.electrodes.push_back(item.text());
    }
  }
  if (channels != nullptr) read_channels(*channels, wanted, routing, instrument);
  routing.width = wanted.inputs.size();
  instrument.address = lsl::subscription_address(wanted);
  instrument.make_driver = [routing] { return std::make_unique<LslRecords>(routing); };
  return instrument;
}

}  // namespace capnolab
