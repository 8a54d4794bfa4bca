// The bedside monitors, which print one line a second without being asked.

#include <fmt/core.h>

#include <ctime>

#include "sim/emulators/bench.hpp"
#include "sim/replay.hpp"

namespace capnolab::sim {
namespace {

constexpr double bytes_per_second_at_9600_baud = 960;

class Monitor : public Emulator {
 public:
  Monitor(const Bench& bench, Instrument instrument, std::string_view signal)
      : Monitor(bench, instrument, signal, open_pty(bench.port(instrument)), bytes_per_second_at_9600_baud) {}

  Monitor(const Bench& bench, Instrument instrument, std::string_view signal, std::unique_ptr<Outlet> outlet,
          std::optional<double> bytes_per_second)
      : Emulator(instrument, std::move(outlet), bench.options.seed, bytes_per_second),
        playback_(bench.options.replays, signal),
        seconds_(Seconds(-random().uniform(0, 1)), Seconds(1)) {}

 protected:
  virtual std::string values(const Body& body, std::optional<double> replayed) = 0;
  /// What comes before the values, and goes on when they freeze.
  virtual std::string stamp() const { return {}; }

  std::tm calendar() const {
    const std::time_t now = switched_on_ + std::lround(std::floor(seconds_.time().count())) +
                            (has(FaultKind::clock_jump) ? 3600 : 0);
    std::tm utc{};
    gmtime_r(&now, &utc);
    return utc;
  }

 private:
  void hear(char /*byte*/) final {}

  void measure(const Body& body) final {
    while (seconds_.take(clock())) {
      if (outlet().has_client()) playback_.start(seconds_.time());
      send(stamp() + unless_frozen(last_, values(body, playback_.held(seconds_.time()))) + "\r\n");
    }
  }

  Playback playback_;
  Metronome seconds_;
  std::optional<std::string> last_;
  std::time_t switched_on_ = std::time(nullptr);
};

/// The assumed protocol of the `tcm-combim` profile.
class Tcm final : public Monitor {
 public:
  explicit Tcm(const Bench& bench) : Monitor(bench, Instrument::tcm, "tcpco2") {}

 private:
  std::string values(const Body& body, std::optional<double> replayed) override {
    const Vitals& vitals = body.vitals();
    const double temperature = follow(34, 42, body.time(), Seconds(20));
    const auto line = [&](double pco2, double po2, std::string_view state) {
      return fmt::format("PCO2={} PO2={} UNIT=mmHg TEMP={:.1f} STATE={}", pressure(pco2), pressure(po2),
                         temperature, state);
    };
    if (has(FaultKind::sensor_off)) return line(0.3, 157, "SENSOR_OFF");  // it now measures the room
    return line(replayed.value_or(vitals.tcpco2.value), vitals.tcpo2.value,
                vitals.sensor_warming && !replayed ? "WARMING" : "MEASURING");
  }

  std::string pressure(double mmhg) const {
    if (std::isnan(mmhg)) return "---";
    return has(FaultKind::wrong_unit) ? fmt::format("{:05.2f}", mmhg * kpa_per_mmhg)
                                      : fmt::format("{:05.1f}", mmhg);
  }
};

/// The assumed protocol of the `cardiocoach` profile, or the same values as rows of a file.
class Cart final : public Monitor {
 public:
  explicit Cart(const Bench& bench) : Monitor(bench, Instrument::cart, "heart_rate") {}
  Cart(const Bench& bench, const Path& file)
      : Monitor(bench, Instrument::cart, "heart_rate", open_growing_file(file, "Time,HR,PetCO2\r\n"), {}),
        csv_(true) {}

 private:
  std::string stamp() const override {
    const std::tm now = calendar();
    return csv_ ? fmt::format("{:02}:{:02}:{:02},", now.tm_hour, now.tm_min, now.tm_sec) : "";
  }

  std::string values(const Body& body, std::optional<double> replayed) override {
    const double bpm = replayed.value_or(std::round(60 * body.heart().rate().value));
    const double etco2 = body.lungs().end_tidal().value * (has(FaultKind::wrong_unit) ? kpa_per_mmhg : 1);
    const auto rate = cell(bpm, bpm == std::round(bpm) ? 0 : 1);
    return csv_ ? rate + ',' + cell(etco2, 1) : fmt::format("HR,{},ETCO2,{}", rate, cell(etco2, 1));
  }

  std::string cell(double value, int decimals) const {
    if (std::isnan(value) || has(FaultKind::sensor_off)) return csv_ ? "" : "--";
    return fmt::format("{:.{}f}", value, decimals);
  }

  bool csv_ = false;
};

/// A Masimo Rad-8 set to ASCII 1.
class Oximeter final : public Monitor {
 public:
  explicit Oximeter(const Bench& bench) : Monitor(bench, Instrument::oximeter, "spo2") {}

 private:
  std::string stamp() const override {
    const std::tm now = calendar();
    return fmt::format("{:02}/{:02}/{:02} {:02}:{:02}:{:02} SN=0000000001 ", now.tm_mon + 1, now.tm_mday,
                       now.tm_year % 100, now.tm_hour, now.tm_min, now.tm_sec);
  }

  std::string values(const Body& body, std::optional<double> replayed) override {
    const double error = error_.step(Seconds(1), random());
    const double perfusion = 3.6 * std::exp(perfusion_.step(Seconds(1), random()));
    const double spo2 = replayed.value_or(std::min(100.0, body.vitals().spo2.value + error));
    const bool off = has(FaultKind::sensor_off) || std::isnan(spo2);
    const auto readings = off ? "SPO2=---% BPM=--- PI=--.--%"
                              : fmt::format("SPO2={:03.0f}% BPM={:03.0f} PI={:05.2f}%", std::round(spo2),
                                            60 * body.heart().rate().value, perfusion);
    return fmt::format("{} SPCO=--.-% SPMET=--.-% DESAT=-- PIDELTA=+-- ALARM=0000 EXC={}", readings,
                       off ? "000820" : "000800");
  }

  Wander error_{0.3, Seconds(10)};
  Wander perfusion_{0.12, Seconds(15)};
};

}  // namespace

Installed install_serial_tcm(const Bench& bench) {
  return {std::make_unique<Tcm>(bench),
          "driver: line\nprofile: tcm-combim\nport: " + yaml_path(bench.port(Instrument::tcm))};
}

Installed install_serial_cart(const Bench& bench) {
  return {std::make_unique<Cart>(bench), "driver: line\nprofile: cardiocoach\noptional: true\nport: " +
                                             yaml_path(bench.port(Instrument::cart))};
}

Installed install_csv_cart(const Bench& bench) {
  const Path file = bench.dir / "cart.csv";
  return {std::make_unique<Cart>(bench, file),
          fmt::format("driver: csv-follow\n"
                      "optional: true\n"
                      "file: {}\n"
                      "columns:\n"
                      "  - {{column: HR, stream: heart_rate, unit: bpm}}\n"
                      "  - {{column: PetCO2, stream: cart_etco2, unit: mmHg}}",
                      yaml_path(file))};
}

Installed install_oximeter(const Bench& bench) {
  return {std::make_unique<Oximeter>(bench),
          "driver: masimo\nport: " + yaml_path(bench.port(Instrument::oximeter))};
}

}  // namespace capnolab::sim
