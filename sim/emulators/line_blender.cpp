#include <fmt/core.h>

#include "core/gas.hpp"
#include "core/text.hpp"
#include "sim/emulators/bench.hpp"

namespace capnolab::sim {
namespace {

constexpr std::string_view unknown_command = "ERR 1";
constexpr std::string_view bad_number = "ERR 2";
constexpr std::string_view out_of_range = "ERR 3";

/// The flows that make `mix`, if air, CO2 and O2 can.
std::optional<Flows> recipe(const GasMix& mix) {
  const double co2 = mix.co2.value / 100;
  const double in_air = oxygen_in_air.value / 100;
  const double o2 = mix.o2 ? (mix.o2->value / 100 - (1 - co2) * in_air) / (1 - in_air) : 0;
  constexpr double rounding = 1e-4;  // concentrations come with two decimals
  if (co2 < 0 || co2 > 0.2 || o2 < -rounding || co2 + o2 > 1 + rounding) return std::nullopt;
  if (mix.flow.value < 0 || mix.flow.value > 200) return std::nullopt;
  const double added = std::clamp(o2, 0.0, 1 - co2);
  return Flows{mix.flow * (1 - co2 - added), mix.flow * co2, mix.flow * added};
}

/// The assumed protocol of the `bgod3000` profile. It has no watchdog.
class LineBlender final : public Emulator {
 public:
  explicit LineBlender(const Bench& bench)
      : Emulator(Instrument::blender, open_pty(bench.port(Instrument::blender)), bench.options.seed),
        supply_(bench.supply) {}

 private:
  void measure(const Body& /*body*/) override { measured_ = unless_frozen(last_, supply_.delivered()); }

  void obey(std::string_view command) override {
    auto words = split(command, ' ');
    std::erase(words, "");
    if (!words.empty()) send(answer(words) + "\r\n");
  }

  std::string answer(const std::vector<std::string_view>& words) {
    if (words.size() == 1 && words[0] == "STATUS?") return status();
    const bool with_o2 = words[0] == "MIXO2";
    if (!with_o2 && words[0] != "MIX") return std::string(unknown_command);
    std::vector<double> numbers;
    for (std::size_t i = 1; i < words.size(); ++i) {
      const auto number = parse_number(words[i]);
      if (!number) return std::string(bad_number);
      numbers.push_back(*number);
    }
    if (numbers.size() != (with_o2 ? 3U : 2U)) return std::string(bad_number);

    GasMix mix{{numbers.front()}, std::nullopt, {numbers.back()}};
    if (with_o2) mix.o2 = Percent{numbers[1]};
    const auto flows = recipe(mix);
    if (!flows) return std::string(out_of_range);
    supply_.commanded = *flows;
    if (!has(FaultKind::ignore_setpoint)) {
      setpoint_ = mix;
      supply_.demanded = *flows;
    }
    return "OK";
  }

  std::string status() {
    const char* state = has(FaultKind::empty_air) ? "NOAIR" : has(FaultKind::empty_co2) ? "NOCO2" : "OK";
    return fmt::format("STATUS {} SETCO2={:.2f} SETO2={} SETFLOW={:.1f} {} RECOVERY={:d}", state,
                       setpoint_.co2.value, setpoint_.o2 ? fmt::format("{:.2f}", setpoint_.o2->value) : "---",
                       setpoint_.flow.value, readings(), has(FaultKind::recovery_switch));
  }

  std::string readings() {
    if (has(FaultKind::sensor_off)) return "CO2=--- O2=--- FLOW=---";
    const auto noisy = [&](double value, double spread) {
      return value * (1 + (has(FaultKind::frozen) ? 0 : spread * random().normal()));
    };
    const Gas gas = measured_.mixture();
    const double co2 = std::min(100.0, noisy(gas.co2.value, 0.003));
    const double o2 = std::min(100.0, noisy(gas.o2.value, 0.0005));
    const double flow = noisy(measured_.total().value, 0.002) * (has(FaultKind::wrong_unit) ? 1000 : 1);
    return fmt::format("CO2={:.2f} O2={:.2f} FLOW={:.1f}", co2, o2, flow);
  }

  GasSupply& supply_;
  GasMix setpoint_;
  Flows measured_;
  std::optional<Flows> last_;
};

}  // namespace

Installed install_line_blender(const Bench& bench) {
  return {std::make_unique<LineBlender>(bench),
          fmt::format("driver: line-blender\nprofile: bgod3000\nport: {}",
                      yaml_path(bench.port(Instrument::blender)))};
}

}  // namespace capnolab::sim
