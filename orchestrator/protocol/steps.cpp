#include "orchestrator/protocol/steps.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "orchestrator/protocol/test_point.hpp"

namespace capnolab {
namespace {

constexpr std::size_t most_steps = 10'000;
constexpr Duration longest_step = 7 * 24h;

Duration read_length(const YamlNode& node) {
  if (node.positive_duration() > longest_step) node.fail("must be at most 7 days");
  return node.duration();
}

std::optional<GasMix> read_mix(const YamlNode* gas, std::optional<LitresPerMinute> flow) {
  GasMix mix;
  if (gas != nullptr && !gas->is_map()) {
    if (lower_case(gas->text()) != "air") gas->fail("write 'gas: air', or a mix such as 'gas: {co2: 2.5 %}'");
  } else if (gas != nullptr) {
    gas->allow_keys({"co2", "o2", "flow"});
    if (const auto* co2 = gas->find("co2")) mix.co2 = co2->quantity(Percent{0}, Percent{100});
    if (const auto* o2 = gas->find("o2")) mix.o2 = o2->quantity(Percent{0}, Percent{100} - mix.co2);
    if (const auto* own = gas->find("flow")) flow = read_flow(*own);
  }
  if (gas != nullptr && !flow)
    gas->fail("the flow is missing; add a line such as 'flow: 70 L/min' to the protocol");
  if (!flow) return std::nullopt;
  mix.flow = *flow;
  return mix;
}

BaselineSpec read_baseline(const YamlNode& node, const Step& step) {
  node.allow_keys({"signals", "over"});
  if (step.is_exposure()) node.fail("a baseline must be taken in a step on air");
  BaselineSpec baseline;
  for (const auto& signal : node.at("signals").items()) baseline.signals.push_back(signal.name());
  if (baseline.signals.empty()) node.fail("name at least one signal");
  baseline.window = node.duration_or("over", std::min(baseline.window, step.duration));
  if (baseline.window < 3s || baseline.window > step.duration)
    node.fail("'over' must be from 3 s to the step's duration");
  return baseline;
}

void read_wait(const YamlNode& node, Step& step) {
  auto keys = threshold_keys();
  keys.insert(keys.end(), {"signal", "for", "timeout", "on_timeout"});
  node.allow_keys(keys);
  step.wait = WaitSpec{node.at("signal").name(), read_threshold(node), node.duration_or("for", 0s)};
  step.duration = read_length(node.at("timeout"));
  if (step.wait->persistence >= step.duration) node.fail("'for' must be shorter than 'timeout'");
  if (const auto* action = node.find("on_timeout"))
    step.wait->stop_on_timeout = action->choice({"stop", "continue"}) == 0;
}

ReadingSpec read_reading(const YamlNode& node) {
  node.allow_keys({"signal", "from", "to", "typical"});
  const Measure least = node.at("from").measure();
  const Measure most = node.at("to").measure(least.unit.dimension);
  if (least.base() >= most.base()) node.fail("'from' must be less than 'to'");
  const auto* typical = node.find("typical");
  ReadingSpec spec{node.at("signal").name(),
                   {least, most},
                   typical != nullptr ? typical->measure(least.unit.dimension)
                                      : Measure{(least.value + most.in(least.unit)) / 2, least.unit}};
  if (spec.typical.base() < least.base() || spec.typical.base() > most.base())
    node.fail("'typical' must lie from 'from' to 'to'");
  return spec;
}

void read_participation(const YamlNode& node, Step& step) {
  if (const auto* part = node.find("pain_monitor")) {
    step.pain_part = part->choice({"baseline", "stimulus"}) == 0 ? PainPart::baseline : PainPart::stimulus;
    if (step.duration < (step.pain_part == PainPart::baseline ? 3min : 1min))
      part->fail("a baseline needs at least 3 min, and a stimulus 1 min");
  }
  step.may_end_early = node.flag_or("may_end_early", false);
  if (step.may_end_early && step.baseline)
    node.at("may_end_early").fail("a step that takes a baseline must run to its end");
  if (const auto* pretence = node.find("virtual"))
    step.pretence = static_cast<Pretence>(pretence->choice({"resting", "moving", "in-pain"}));
}

Step read_step(const YamlNode& node, std::optional<LitresPerMinute> flow, Documents& documents) {
  node.allow_keys({"name", "duration", "confirm", "wait", "gas", "tasks", "baseline", "longest_extension",
                   "instructions", "reading", "test_point", "pain_monitor", "may_end_early", "virtual"});
  Step step{read_label(node.at("name")), node.where(), read_mix(node.find("gas"), flow)};
  const auto* duration = node.find("duration");
  const auto* confirm = node.find("confirm");
  const auto* wait = node.find("wait");
  if (static_cast<int>(duration != nullptr) + static_cast<int>(confirm != nullptr) +
          static_cast<int>(wait != nullptr) !=
      1) {
    node.fail(fmt::format("step '{}' needs exactly one of 'duration', 'confirm' and 'wait'", step.name));
  }
  if (wait != nullptr) read_wait(*wait, step);
  if (duration != nullptr) step.duration = read_length(*duration);
  if (confirm != nullptr) {
    step.confirm = trim(confirm->text());
    if (step.confirm.empty()) confirm->fail("say what is to be confirmed");
    if (step.is_exposure()) confirm->fail("a confirmation has no time limit, so its step must be on air");
  } else {
    step.longest_extension = node.duration_or("longest_extension", step.is_exposure() ? 5min : 60min);
  }
  for (const auto* key : {"tasks", "baseline", "pain_monitor", "may_end_early"}) {
    if (node.find(key) != nullptr && duration == nullptr)
      node.at(key).fail("goes only in a step with a 'duration'");
  }
  if (const auto* tasks = node.find("tasks")) step.tasks = read_tasks(*tasks, step.duration, documents);
  step.instructions = trim(node.text_or("instructions", ""));
  if (const auto* reading = node.find("reading")) {
    if (confirm == nullptr) reading->fail("goes only in a step with a 'confirm'");
    step.reading = read_reading(*reading);
  }
  if (const auto* baseline = node.find("baseline")) step.baseline = read_baseline(*baseline, step);
  read_participation(node, step);
  return step;
}

}  // namespace

LitresPerMinute read_flow(const YamlNode& node) {
  return node.quantity(LitresPerMinute{5}, LitresPerMinute{500});
}

std::vector<Step> read_steps(const YamlNode& list, std::optional<LitresPerMinute> flow,
                             Documents& documents) {
  std::vector<Step> steps;
  for (const auto& node : list.items()) {
    const auto* repeat = node.find("repeat");
    if (repeat != nullptr) node.allow_keys({"repeat", "steps"});
    const auto* point = node.find("test_point");
    if (point != nullptr) node.allow_keys({"name", "test_point"});
    const auto once = repeat != nullptr  ? read_steps(node.at("steps"), flow, documents)
                      : point != nullptr ? read_test_point(*point, read_label(node.at("name")))
                                         : std::vector{read_step(node, flow, documents)};
    const auto count = repeat != nullptr ? repeat->integer(1, most_steps) : 1;
    if (steps.size() + once.size() * count > most_steps) node.fail("that makes more than 10000 steps");
    for (std::int64_t round = 1; round <= count; ++round) {
      for (Step step : once) {
        if (repeat != nullptr) step.name += fmt::format("-{}", round);
        if (repeat != nullptr && step.point) step.point->name += fmt::format("-{}", round);
        steps.push_back(std::move(step));
      }
    }
  }
  if (steps.empty()) list.fail("there must be at least one step");
  return steps;
}

std::vector<const Step*> conditions_of(const Protocol& protocol) {
  const bool exposures = protocol.has_exposure();
  const bool points = protocol.has_test_points();
  std::vector<const Step*> conditions;
  for (const Step& step : protocol.steps) {
    if (exposures ? step.is_exposure() : points ? step.records_point() : step.confirm.empty() && !step.wait)
      conditions.push_back(&step);
  }
  return conditions;
}

}  // namespace capnolab
