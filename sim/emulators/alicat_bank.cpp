#include <fmt/core.h>

#include "core/text.hpp"
#include "sim/emulators/bench.hpp"
#include "sim/emulators/flow_controller.hpp"

namespace capnolab::sim {
namespace {

using Model = FlowController::Model;

/// Three controllers on one multi-drop line. Only the one that is addressed answers.
class AlicatBank final : public Emulator {
 public:
  AlicatBank(const Bench& bench, Model co2_model)
      : Emulator(Instrument::blender, open_pty(bench.port(Instrument::blender)), bench.options.seed),
        supply_(bench.supply),
        air_('a', Model::mc, "Air", {100}),
        co2_('b', co2_model, "CO2", {10}),
        o2_('c', Model::mc, "O2", {100}) {}

 private:
  std::array<FlowController*, 3> units() { return {&air_, &co2_, &o2_}; }

  void measure(const Body& /*body*/) override {
    const double ripple = 1 + 0.001 * random().normal();
    const Flows& now = supply_.delivered();
    const Flows& seen = unless_frozen(last_, Flows{now.air * ripple, now.co2 * ripple, now.o2 * ripple});
    air_.measure(seen.air, Body::tick);
    co2_.measure(seen.co2, Body::tick);
    o2_.measure(seen.o2, Body::tick);
    if (!streaming_.take(clock())) return;
    for (const auto* unit : units()) {
      if (unit->id() == '@') send(unit->frame(faults()) + '\r');
    }
  }

  void obey(std::string_view command) override {
    const std::string line = lower_case(trim(command));
    for (auto* unit : units()) {
      if (!line.starts_with(unit->id())) continue;
      if (const auto reply = unit->answer(std::string_view(line).substr(1), faults())) send(*reply + '\r');
    }
    drive_valves();
  }

  void wait(Seconds wall) override {
    for (auto* unit : units()) unit->wait(wall);
    drive_valves();
  }

  void drive_valves() {
    supply_.commanded = {air_.commanded(), co2_.commanded(), o2_.commanded()};
    supply_.demanded = {air_.demanded(), co2_.demanded(), o2_.demanded()};
  }

  GasSupply& supply_;
  FlowController air_;
  FlowController co2_;
  FlowController o2_;
  std::optional<Flows> last_;
  Metronome streaming_{Seconds(0), Seconds(0.05)};
};

}  // namespace

Installed install_alicat_bank(const Bench& bench) {
  const bool basis2 = bench.options.blender == "alicat-basis2";
  return {std::make_unique<AlicatBank>(bench, basis2 ? Model::basis2 : Model::mc),
          fmt::format("driver: alicat\n"
                      "port: {}\n"
                      "baud: 19200\n"
                      "air: {{id: A, full_scale: 100 L/min, unit: L/min}}\n"
                      "co2: {{id: B, full_scale: 10 L/min, unit: L/min, model: {}, cylinder: 100 %}}\n"
                      "o2: {{id: C, full_scale: 100 L/min, unit: L/min}}",
                      yaml_path(bench.port(Instrument::blender)), basis2 ? "basis2" : "mc")};
}

}  // namespace capnolab::sim
