#include "drivers/alicat/blender.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "drivers/polling.hpp"

namespace capnolab::alicat {
namespace {

using Kind = Request::Kind;

constexpr Duration poll_interval = 1s;
constexpr Duration poll_interval_while_settling = 250ms;

std::string hold_shut(const Controller& controller) {
  return controller.settings().model == Model::basis2 ? "HPUR 0" : "HC";
}

}  // namespace

Blender::Blender(const Bank& bank, const GasMix& safe_mix, Pace pace)
    : bank_(bank),
      safe_mix_(safe_mix),
      watchdog_time_(pace.at_least(3s, 2s)),
      bus_(bank, pace),
      introductions_(bank.controllers.size(), Introduction::due),
      firmware_(bank.controllers.size()) {
  for (const auto& settings : bank.controllers) controllers_.emplace_back(settings, pace);
}

void Blender::command(RunTime now, const GasMix& mix, DriverOutput& out) {
  const std::string objection = bank_.objection(mix);
  tripped_ = objection.empty() ? "" : "the blender cannot make this mix: " + objection;
  wanted_ = mix;
  targets_ = bank_.flows_for(objection.empty() ? mix : safe_mix_);
  round_follows_command_ = false;
  round_due_ = now;
  if (targets_[co2].value == 0) {
    round_.clear();
    in_round_ = false;
    bus_.abandon_requests();
    std::replace(introductions_.begin(), introductions_.end(), Introduction::begun, Introduction::due);
    for (const auto& setting : next_settings()) send(now, {{setting.supply, Kind::order}, setting.flow}, out);
    plan_round(now, true);
  } else if (!fault().empty()) {
    react_to_trouble(now, out);
  }
  advance(now, out);
}

void Blender::receive(RunTime now, std::string_view bytes, DriverOutput& out) {
  for (const auto& answer : bus_.receive(now, bytes, out)) take(now, answer, out);
  advance(now, out);
}

RunTime Blender::tick(RunTime now, DriverOutput& out) {
  for (const auto& answer : bus_.expire(now, out)) take(now, answer, out);
  advance(now, out);
  return bus_.busy() ? bus_.deadline() : round_due_;
}

void Blender::stop(DriverOutput& out) {
  targets_ = bank_.flows_for(safe_mix_);
  // Nobody will be left to see whether the O2 comes, so air goes with it unless it already has.
  if (bank_.has_o2() && !controllers_[o2].gives_at_least(targets_[o2])) {
    targets_[air] = std::min(safe_mix_.flow, bank_.controllers[air].full_scale);
  }
  std::string burst;
  for (const auto& [supply, flow] : next_settings()) {
    burst += bank_.controllers[supply].id + controllers_[supply].set(flow) + '\r';
  }
  if (controllers_[co2].needs_holding_shut()) {
    burst += bank_.controllers[co2].id + hold_shut(controllers_[co2]) + '\r';
  }
  out.send(burst);
}

std::vector<Setting> Blender::next_settings() const {
  auto targets = targets_;
  if (!tripped_.empty()) {
    // Air makes up for the CO2 that is withheld.
    targets[air] = std::min(targets[air] + targets[co2], bank_.controllers[air].full_scale);
    targets[co2] = {};
  }
  const bool introduced = std::all_of(introductions_.begin(), introductions_.end(),
                                      [](Introduction state) { return state == Introduction::done; });
  return safe_settings(controllers_, targets, introduced && fault().empty());
}

void Blender::advance(RunTime now, DriverOutput& out) {
  if (bus_.busy()) return;
  if (in_round_ && round_.empty()) finish_round(now, out);
  if (!in_round_ && now >= round_due_) plan_round(now, false);
  if (round_.empty()) return;
  Step step = std::move(round_.front());
  round_.pop_front();
  send(now, std::move(step), out);
}

void Blender::plan_round(RunTime now, bool already_set) {
  in_round_ = round_follows_command_ = true;
  round_is_mixed_ = false;
  round_due_ = next_poll(round_due_, now, poll_interval);
  if (!already_set) {
    for (const auto& [supply, flow] : next_settings()) {
      const Controller& controller = controllers_[supply];
      if (flow != controller.setpoint() || !controller.reads_back())
        round_.push_back({{supply, Kind::order}, flow});
      if (supply == co2 && controller.needs_holding_shut()) {
        round_.push_back({{co2, Kind::order, hold_shut(controller)}});
        hold_tried_ = true;
      }
      if (supply != co2 && controller.held() && flow.value > 0)
        round_.push_back({{supply, Kind::order, "C"}});
    }
    for (const auto& settings : bank_.controllers) plan_introduction(settings.supply);
  }
  for (const auto& controller : controllers_) {
    round_.push_back(
        {{.supply = controller.settings().supply, .silences_allowed = controller.silent() ? 0 : 1}});
  }
}

/// Put off until the controller has answered a poll, so that an absent one delays nothing.
void Blender::plan_introduction(Supply supply) {
  if (introductions_[supply] != Introduction::due || !controllers_[supply].answers()) return;
  introductions_[supply] = Introduction::begun;
  if (bank_.controllers[supply].model == Model::basis2) {
    // A saved setpoint would flow again at power-up. Only CO2 gets a watchdog: one left on air would shut it.
    controllers_[supply].forget_flow();
    round_.push_back({{supply, Kind::order, "LSS u"}});
    round_.push_back(
        {{supply, Kind::watchdog, fmt::format("WD {}", supply == co2 ? watchdog_time_ / 1ms : 0)}});
  } else {
    round_.push_back({{supply, Kind::full_scale, "FPF 5"}});
  }
  round_.push_back({{supply, Kind::firmware, "VE"}});
}

void Blender::send(RunTime now, Step step, DriverOutput& out) {
  if (step.setpoint) step.request.command = controllers_[step.request.supply].set(*step.setpoint);
  bus_.send(now, std::move(step.request), out);
}

void Blender::take(RunTime now, const Answer& answer, DriverOutput& out) {
  const Supply supply = answer.request.supply;
  Controller& controller = controllers_[supply];
  switch (answer.request.kind) {
    case Kind::order:
      return;  // some old units do not answer these, so it is the poll that counts
    case Kind::watchdog:
      if (supply == co2) watchdog_refused_ = !answer.text;
      return;
    case Kind::firmware:
      introductions_[supply] = Introduction::done;
      firmware_[supply] =
          fmt::format("{}: {}", controller.settings().name(),
                      answer.text ? escape_bytes(trim(answer.text->substr(1))) : "unknown firmware");
      if (std::count(firmware_.begin(), firmware_.end(), "") == 0)
        out.identity("Alicat; " + join(firmware_, "; "));
      return;
    case Kind::full_scale:
      if (const auto scale = parse_full_scale(answer.text.value_or("")))
        controller.observe_full_scale(*scale);
      break;
    case Kind::poll:
      if (answer.frame) {
        controller.observe(now, *answer.frame);
      } else {
        controller.fall_silent();
        introductions_[supply] = Introduction::due;  // it may come back from a power cut, or be another unit
      }
  }
  if (!fault().empty()) react_to_trouble(now, out);
}

void Blender::react_to_trouble(RunTime now, DriverOutput& out) {
  if (targets_[co2].value > 0) tripped_ = fault();
  std::erase_if(round_, [](const Step& step) {
    return step.request.supply == co2 && step.setpoint > LitresPerMinute{};
  });
  if (controllers_[co2].setpoint() != LitresPerMinute{}) {
    send(now, {{co2, Kind::order}, LitresPerMinute{}}, out);
    round_is_mixed_ = true;
  }
  if (!std::exchange(fault_reported_, true)) {
    out.condition(fault());
    out.gas({.fault = fault()});
  }
}

void Blender::finish_round(RunTime now, DriverOutput& out) {
  in_round_ = false;
  const GasReading result = reading();
  fault_reported_ = !result.fault.empty();
  const std::string notice =
      watchdog_refused_ ? bank_.controllers[co2].name() + " has not accepted its watchdog" : "";
  out.condition(fault_reported_ ? result.fault : notice);
  const auto any = [&](auto test) { return std::any_of(controllers_.begin(), controllers_.end(), test); };
  // With every controller silent there is no reading, so that the port is seen to be dead.
  if (any([](const Controller& controller) { return controller.answers(); })) out.gas(result);

  const auto settings = next_settings();
  const bool next_step_is_open = std::any_of(settings.begin(), settings.end(), [&](const Setting& setting) {
    return setting.flow != controllers_[setting.supply].setpoint();
  });
  if (!controllers_[co2].needs_holding_shut()) hold_tried_ = false;
  if (next_step_is_open || (controllers_[co2].needs_holding_shut() && !hold_tried_)) {
    round_due_ = now;
  } else if (any([&](const Controller& controller) {
               const bool introduced = introductions_[controller.settings().supply] == Introduction::done;
               return controller.trouble().empty() && !(controller.settled() && introduced);
             })) {
    round_due_ = std::min(round_due_, now + poll_interval_while_settling);
  }
}

std::string Blender::fault() const {
  if (!tripped_.empty()) return tripped_;
  std::vector<std::string> troubles;
  for (const auto& controller : controllers_) {
    if (auto trouble = controller.trouble(); !trouble.empty()) troubles.push_back(std::move(trouble));
  }
  return join(troubles, "; ");
}

GasReading Blender::reading() const {
  GasReading result{.command_read_back = round_follows_command_ && tripped_.empty(), .fault = fault()};
  std::vector<LitresPerMinute> flows;
  for (const auto& controller : controllers_) {
    if (!controller.reads_back() || controller.setpoint() != targets_[controller.settings().supply]) {
      result.command_read_back = false;
    }
    if (const auto flow = controller.flow()) flows.push_back(std::max(*flow, LitresPerMinute{}));
  }
  if (flows.size() < controllers_.size() || round_is_mixed_) return result;
  const GasMix delivered = bank_.mix_of(flows);
  result.flow = delivered.flow;
  // With next to no flow, the shares are those of the sensors' noise.
  if (delivered.flow > bank_.controllers[air].full_scale * 0.05 || delivered.flow > wanted_.flow * 0.5) {
    result.co2 = delivered.co2;
    result.o2 = delivered.o2;
  }
  return result;
}

}  // namespace capnolab::alicat
