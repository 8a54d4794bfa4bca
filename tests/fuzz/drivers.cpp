#include <array>
#include <fstream>

#include "core/text.hpp"
#include "tests/fuzz/targets.hpp"

namespace capnolab::fuzz {
namespace {

const std::array<GasMix, 4> mixes{{{{0}, std::nullopt, {70}},
                                   {{2.5}, std::nullopt, {70}},
                                   {{4}, Percent{40}, {50}},
                                   {{0}, Percent{100}, {70}}}};

/// Stands where the device agent does, and checks what that relies on.
class Player final : public DriverOutput {
 public:
  explicit Player(const Instrument& instrument) : instrument_(instrument), driver_(instrument.make_driver()) {
    driver_->start(now_, *this);
    tick();
  }

  void feed(std::string_view bytes) {
    if (!bytes.empty()) driver_->receive(now_, bytes, *this);
    tick();
  }

  bool follow(std::string_view script) {
    for (auto mark = script.find('~'); mark < script.size() - 1 && !script.empty(); mark = script.find('~')) {
      const char action = script[mark + 1];
      feed(script.substr(0, action == '~' ? mark + 1 : mark));
      if (action == 'w') wait(std::min<Duration>(due_ - now_, 10s));
      if (action == 't') wait(50ms);
      if (action == 's') wait(1s);
      if (action >= '0' && action <= '9') command(mixes.at((action - '0') % mixes.size()));
      script.remove_prefix(mark + 2);
    }
    feed(script);
    driver_->stop(*this);
    return gave_value_;
  }

 private:
  void tick() {
    due_ = driver_->tick(now_, *this);
    require(due_ > now_, "a driver never asks for a tick in the past, which would spin");
  }

  void wait(Duration span) {
    const RunTime end = now_ + span;
    while (due_ <= end) {
      now_ = due_;
      tick();
    }
    now_ = end;
  }

  void command(const GasMix& mix) {
    if (!instrument_.blender || !instrument_.blender->objection(mix).empty()) return;
    dynamic_cast<BlenderDriver&>(*driver_).command(now_, mix, *this);
    tick();
  }

  void take(double value) {
    require(!std::isinf(value), "a value is finite or missing");
    gave_value_ = gave_value_ || !std::isnan(value);
  }

  void reading(std::size_t stream, double value) override {
    require(instrument_.streams.at(stream).kind == StreamKind::readings, "a reading is not of a waveform");
    take(value);
  }

  void samples(std::size_t stream, std::span<const double> values) override {
    const StreamInfo& info = instrument_.streams.at(stream);
    require(info.kind != StreamKind::readings, "samples are of a waveform");
    require(values.size() % info.channels == 0, "samples fill whole frames");
    for (const double value : values) take(value);
  }

  void gas(const GasReading& reading) override {
    if (reading.co2) take(reading.co2->value);
    if (reading.o2) take(reading.o2->value);
    if (reading.flow) take(reading.flow->value);
  }

  // Copied, so that the sanitizer sees a view of freed memory.
  void send(std::string_view bytes) override { text_ = bytes; }
  void interrupted(std::string_view cause) override { text_ = cause; }
  void garbage(std::string_view bytes) override { text_ = bytes; }
  void condition(std::string_view text) override { text_ = text; }
  void identity(std::string_view text) override { text_ = text; }

  const Instrument& instrument_;
  std::unique_ptr<Driver> driver_;
  RunTime now_;
  RunTime due_;
  std::string text_;
  bool gave_value_ = false;
};

Instrument read_entry(const std::string& entry, const Path& folder) {
  Documents documents;
  return read_instrument(YamlNode::parse("{" + entry + "}", "rig.yaml"), {documents, folder, {}, mixes[0]});
}

/// The input's first byte picks one of the entries, from '0' on, and the rest is a script.
Target driver_of(const std::vector<std::string>& entries) {
  std::vector<Instrument> instruments;
  instruments.reserve(entries.size());
  for (const auto& entry : entries) instruments.push_back(read_entry(entry, "/lab"));
  return [instruments](std::string_view input) {
    return !input.empty() && play(instruments[(input[0] & 15) % instruments.size()], input.substr(1));
  };
}

/// The link finds the lines and their encoding, so the bytes go through a file. Each '~' ends a write, and
/// "~!" empties the file.
bool follow_file(std::string_view input) {
  const Path path = scratch_file("cart.csv", "");
  static const Instrument instrument = read_entry(
      "driver: csv-follow, file: cart.csv, missing: '-99', columns: [{column: HR, stream: hr, unit: bpm}, "
      "{column: PetCO2, stream: co2, unit: mmHg, range: [10 mmHg, 150 mmHg]}]",
      path.parent_path());
  Player player(instrument);
  const auto link = instrument.address->open();
  for (const auto part : split(input, '~')) {
    const bool anew = part.starts_with('!');
    std::ofstream(path, anew ? std::ios::trunc : std::ios::app) << part.substr(anew ? 1 : 0);
    player.feed(link->read());
  }
  return player.follow("");
}

}  // namespace

bool play(const Instrument& instrument, std::string_view script) { return Player(instrument).follow(script); }

Targets driver_targets() {
  const std::string alicat = "driver: alicat, port: p, air: {id: A, full_scale: 100 L/min, unit: L/min}, ";
  const std::string co2 = "co2: {id: B, full_scale: 10 L/min, unit: L/min";
  const std::string dataq = "driver: dataq, port: p, ";
  const std::string scale = "calibration: {points: [{signal: 0 V, value: 0 %}, {signal: 5 V, value: 10 %}]}}";
  const std::string channels = "channels: [{input: 0, stream: a, " + scale;
  return {
      {"alicat",
       driver_of({alicat + co2 + "}",
                  alicat + co2 + ", model: basis2}, o2: {id: C, full_scale: 100 L/min, unit: SCCM}"})},
      {"csv-follow", follow_file},
      {"cyton",
       driver_of({"driver: cyton, port: p, channels: [{input: 1, stream: ecg}, {input: 8, stream: b}]",
                  "driver: cyton, port: p, motion: true, channels: [{input: 1, electrode: Fz}, {input: 8, "
                  "electrode: Cz}]"})},
      {"heart-strap", driver_of({"driver: heart-strap, address: '02:00:00:00:00:01'"})},
      {"dataq", driver_of({dataq + "model: DI-2108, rate: 50 Hz, " + channels + "]",
                           dataq + "model: DI-1100, rate: 500 Hz, " + channels + ", {input: 1, stream: b, " +
                               scale + "]"})},
      {"line", driver_of({"driver: line, port: p, profile: tcm-combim",
                          "driver: line, port: p, profile: cardiocoach"})},
      {"line-blender", driver_of({"driver: line-blender, port: p, profile: bgod3000"})},
      {"lsl",
       driver_of({"driver: lsl, match: {type: a}, rate: 60 Hz, channels: [{input: 1, stream: a}]",
                  "driver: lsl, match: {type: a}, rate: irregular, channels: [{input: 1, stream: a}]"})},
      {"masimo",
       driver_of({"driver: masimo, port: p", "driver: masimo, port: p, keep_low_confidence: true"})},
      {"microphone",
       driver_of({"driver: microphone, pipe: p", "driver: microphone, pipe: p, channels: [a, b, c]"})},
      {"nic", driver_of({"driver: nic, host: localhost, electrodes: [Fz, ECG]",
                         "driver: nic, host: localhost, electrodes: [Fz], markers: true, timestamps: true, "
                         "byte_order: big"})},
      {"ni-daqmx", driver_of({"driver: ni-daqmx, device: Dev1, rate: 50 Hz, " + channels +
                              ", {input: 1, stream: b, " + scale + "]"})},
      {"tsi-4040", driver_of({"driver: tsi-4040, port: p, rate: 10 Hz", "driver: tsi-4040, port: p"})},
  };
}

}  // namespace capnolab::fuzz
