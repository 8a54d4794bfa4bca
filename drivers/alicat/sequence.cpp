#include "drivers/alicat/sequence.hpp"

namespace capnolab::alicat {

std::vector<Setting> safe_settings(const std::vector<Controller>& controllers,
                                   const std::vector<LitresPerMinute>& targets, bool co2_may_rise) {
  const bool has_o2 = controllers.size() > o2;
  const bool o2_failed = has_o2 && targets[o2].value > 0 && !controllers[o2].trouble().empty();
  const bool co2_is_down = controllers[co2].gives_at_most(targets[co2]);

  std::vector<Setting> settings;
  bool carried = true;
  for (const Supply supply : {air, o2}) {
    if (supply == o2 && !has_o2) break;
    const Controller& controller = controllers[supply];
    const Supply other = supply == air ? o2 : air;
    const bool other_flows = !has_o2 || controllers[other].gives_at_least(targets[other]);
    const bool falls =
        controller.setpoint() ? targets[supply] < *controller.setpoint() : targets[supply].value == 0;

    std::optional<LitresPerMinute> flow = targets[supply];
    if (controller.may_be_co2()) {
      flow = LitresPerMinute{};
    } else if (supply == air && o2_failed) {
      flow = std::min(targets[air] + targets[o2], controller.settings().full_scale);
    } else if (falls && !(co2_is_down && other_flows)) {
      flow = controller.setpoint();
    }
    if (flow) settings.push_back({supply, *flow});
    carried = carried && flow == targets[supply] && controller.reads_back() &&
              controller.gives_at_least(targets[supply]);
  }

  const LitresPerMinute present = controllers[co2].setpoint().value_or(LitresPerMinute{});
  if (targets[co2] > present && carried && co2_may_rise && controllers[co2].reads_back()) {
    settings.push_back({co2, targets[co2]});
  } else {
    settings.insert(settings.begin(), {co2, std::min(targets[co2], present)});
  }
  return settings;
}

}  // namespace capnolab::alicat
