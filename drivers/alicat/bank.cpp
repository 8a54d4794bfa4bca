#include "drivers/alicat/bank.hpp"

#include <fmt/core.h>

#include <array>

#include "core/text.hpp"
#include "drivers/blending.hpp"

namespace capnolab::alicat {
namespace {

constexpr std::array supply_names{"air", "CO2", "O2"};

void read_cylinder(const YamlNode& node, ControllerSettings& settings) {
  settings.co2_content = {100};
  if (const auto* content = node.find("cylinder"))
    settings.co2_content = content->quantity(Percent{1}, Percent{100});
  if (const auto* content = node.find("cylinder_o2")) {
    settings.o2_content = content->quantity(Percent{0}, Percent{100} - settings.co2_content);
  }
}

ControllerSettings read_controller(const YamlNode& node, Supply supply) {
  std::vector<std::string> keys{"id", "model", "unit", "full_scale", "least_flow", "gas"};
  if (supply == co2) keys.insert(keys.end(), {"cylinder", "cylinder_o2"});
  node.allow_keys(keys);

  const std::string id = lower_case(node.at("id").text());
  if (id.size() != 1 || id[0] < 'a' || id[0] > 'z') node.at("id").fail("must be one letter from A to Z");
  ControllerSettings settings{.supply = supply,
                              .id = static_cast<char>(id[0] - 'a' + 'A'),
                              .unit = node.at("unit").unit(),
                              .full_scale = node.at("full_scale").quantity<LitresPerMinute>({0.01}, {5000}),
                              .gas = node.text_or("gas", supply_names.at(supply))};
  if (settings.unit.dimension != Dimension::flow)
    node.at("unit").fail("must be " + describe(Dimension::flow));
  if (const auto* model = node.find("model"))
    settings.model = static_cast<Model>(model->choice({"mc", "basis2"}));
  settings.least_flow = settings.full_scale * 0.005;
  if (const auto* least = node.find("least_flow")) {
    settings.least_flow = least->quantity(settings.full_scale * 0.001, settings.full_scale);
  }
  if (supply == co2) {
    read_cylinder(node, settings);
  } else {
    settings.o2_content = supply == air ? oxygen_in_air : Percent{100};
  }
  return settings;
}

}  // namespace

std::string ControllerSettings::name() const {
  return fmt::format("the {} controller ({})", supply_names.at(supply), id);
}

std::vector<LitresPerMinute> Bank::flows_for(const GasMix& mix) const {
  std::vector<LitresPerMinute> flows(controllers.size());
  flows[co2] = mix.flow * (mix.co2 / controllers[co2].co2_content);
  flows[air] = mix.flow - flows[co2];
  if (mix.o2 && has_o2()) {
    const Percent lacking = *mix.o2 - mix_of(flows).o2.value_or(Percent{});
    if (lacking > o2_tolerance) flows[o2] = mix.flow * (lacking / (Percent{100} - oxygen_in_air));
    flows[air] = flows[air] - flows[o2];
  }
  if (std::abs(flows[air].value) < 1e-6) flows[air] = {};
  return flows;
}

GasMix Bank::mix_of(const std::vector<LitresPerMinute>& flows) const {
  LitresPerMinute total;
  for (const auto flow : flows) total = total + flow;
  Percent co2_share;
  Percent o2_share;
  for (const auto& controller : controllers) {
    co2_share = co2_share + controller.co2_content * (flows[controller.supply] / total);
    o2_share = o2_share + controller.o2_content * (flows[controller.supply] / total);
  }
  return {co2_share, o2_share, total};
}

std::string Bank::objection(const GasMix& mix) const {
  if (auto why = impossible_mix(mix); !why.empty()) return why;
  const auto flows = flows_for(mix);
  if (flows[air].value < 0) return "the CO2 cylinder is too dilute for this mix";
  const Percent o2_given = mix_of(flows).o2.value_or(Percent{});
  if (mix.o2 && *mix.o2 > o2_given + o2_tolerance)
    return "it has no O2 supply; add an 'o2' controller to the rig";
  if (mix.o2 && *mix.o2 < o2_given - o2_tolerance)
    return "the air and the CO2 cylinder bring more O2 than that";
  for (const auto& controller : controllers) {
    const LitresPerMinute flow = flows[controller.supply];
    const auto beyond = [&](std::string_view what, LitresPerMinute limit) {
      return fmt::format("{} would have to give {}, {} {}", controller.name(), with_unit(flow.value, "L/min"),
                         what, with_unit(limit.value, "L/min"));
    };
    if (flow > controller.full_scale * (1 + 1e-9))
      return beyond("above its full scale of", controller.full_scale);
    if (flow.value > 0 && flow < controller.least_flow * (1 - 1e-9)) {
      return beyond("but cannot control less than", controller.least_flow);
    }
  }
  return "";
}

Bank read_bank(const YamlNode& entry) {
  Bank bank;
  for (const Supply supply : {air, co2, o2}) {
    const std::string key = lower_case(supply_names.at(supply));
    if (supply == o2 && entry.find(key) == nullptr) break;
    const ControllerSettings settings = read_controller(entry.at(key), supply);
    for (const auto& other : bank.controllers) {
      if (other.id == settings.id) entry.at(key).at("id").fail(other.name() + " has this letter too");
    }
    bank.controllers.push_back(settings);
  }
  return bank;
}

}  // namespace capnolab::alicat
