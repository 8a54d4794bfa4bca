#include "orchestrator/protocol/protocol.hpp"

#include <fmt/core.h>

#include <set>

#include "core/error.hpp"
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

LitresPerMinute read_flow(const YamlNode& node) {
  return node.quantity(LitresPerMinute{5}, LitresPerMinute{500});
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

/// Speech and breath are each set against the first step that has the least CO2 and a task to hear them in.
void choose_references(std::vector<Step>& steps) {
  const auto first_lowest = [&](const auto& fits) {
    Step* chosen = nullptr;
    const auto co2 = [](const Step& step) { return step.mix ? step.mix->co2 : Percent{}; };
    for (Step& step : steps) {
      if (fits(step) && (chosen == nullptr || co2(step) < co2(*chosen))) chosen = &step;
    }
    return chosen;
  };
  for (const bool spoken : {true, false}) {
    const auto fits = [&](const Task& task) { return task.passage.empty() != spoken; };
    if (Step* step = first_lowest(
            [&](const Step& each) { return std::any_of(each.tasks.begin(), each.tasks.end(), fits); })) {
      for (Task& task : step->tasks) task.reference = task.reference || fits(task);
    } else if (Step* long_enough =
                   first_lowest([&](const Step& each) { return !spoken && each.duration >= 20s; })) {
      long_enough->reference = true;
    }
  }
}

void check_limits(const Protocol& protocol) {
  std::size_t guarded_from = protocol.steps.size();
  for (const auto& rule : protocol.rules) {
    const auto baseline = protocol.baseline_step(rule.signal);
    if (rule.from_baseline && !baseline) {
      throw InputError(
          fmt::format("{}: rule '{}' needs a baseline; add 'baseline: {{signals: [{}]}}' to a step on air",
                      rule.where, rule.name, rule.signal));
    }
    if (rule.is_co2_limit()) guarded_from = std::min(guarded_from, rule.from_baseline ? *baseline + 1 : 0);
  }
  for (std::size_t i = 0; i < guarded_from; ++i) {
    const Step& step = protocol.steps[i];
    if (!step.mix || !step.mix->has_co2()) continue;
    throw InputError(
        fmt::format("{}: step '{}' gives CO2 with no CO2 limit in force; add a rule that stops on tcpco2, "
                    "etco2 or cart_etco2, "
                    "such as '- {{name: co2-limit, signal: tcpco2, at_or_above: 65 mmHg}}'",
                    step.where, step.name));
  }
}

}  // namespace

Protocol read_protocol(Documents& documents, const Path& path) {
  const YamlNode root = documents.load("protocol", path);
  root.require_version(1);
  root.allow_keys({"version", "name", "description", "flow", "checklist", "rules", "steps", "after_stop",
                   "debrief", "safety_console"});
  Protocol protocol{root.text_or("name", Path(root.file()).stem().string()), root.file()};
  protocol.after_stop = root.duration_or("after_stop", protocol.after_stop);
  protocol.debrief = root.flag_or("debrief", false);
  if (const auto* console = root.find("safety_console"))
    protocol.needs_safety_console = console->choice({"optional", "required"}) == 1;
  if (const auto* checklist = root.find("checklist")) {
    for (const auto& item : checklist->items()) {
      if (protocol.checklist.emplace_back(trim(item.text())).empty()) item.fail("an item is empty");
    }
  }
  if (const auto* rules = root.find("rules")) {
    std::set<std::string> names;
    for (const auto& node : rules->items()) {
      protocol.rules.push_back(read_rule(node));
      if (!names.insert(protocol.rules.back().name).second)
        node.at("name").fail("another rule has this name");
    }
  }
  const auto* flow = root.find("flow");
  protocol.steps = read_steps(root.at("steps"),
                              flow != nullptr ? std::optional(read_flow(*flow)) : std::nullopt, documents);
  if (protocol.has_test_points() && protocol.has_exposure()) {
    root.at("steps").fail(
        "test points need a supply with no CO2 in it, so they cannot share a protocol with an exposure");
  }
  check_limits(protocol);
  choose_references(protocol.steps);
  return protocol;
}

Duration Protocol::duration() const {
  Duration total{};
  for (const auto& step : steps) total += step.duration;
  return total;
}

std::string WaitSpec::describe() const {
  if (!band) return threshold.describe();
  return fmt::format("within {} of {}", with_unit(band->within.value, "%"),
                     band->target ? with_unit(band->target->value, band->target->unit.name) : "its own mean");
}

Duration Protocol::expected_duration() const {
  Duration total{};
  for (const auto& step : steps) total += step.expected_duration();
  return total;
}

bool Protocol::has_test_points() const {
  return std::any_of(steps.begin(), steps.end(), [](const Step& step) { return step.point.has_value(); });
}

bool Protocol::has_exposure() const {
  return std::any_of(steps.begin(), steps.end(), [](const Step& step) { return step.is_exposure(); });
}

bool Protocol::any_task(const std::function<bool(const Task&)>& test) const {
  return std::any_of(steps.begin(), steps.end(), [&](const Step& step) {
    return std::any_of(step.tasks.begin(), step.tasks.end(), test);
  });
}

std::optional<std::size_t> Protocol::baseline_step(std::string_view signal) const {
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const auto& baseline = steps[i].baseline;
    if (baseline && std::count(baseline->signals.begin(), baseline->signals.end(), signal) > 0) return i;
  }
  return std::nullopt;
}

}  // namespace capnolab
