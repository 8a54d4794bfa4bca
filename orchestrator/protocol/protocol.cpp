#include "orchestrator/protocol/protocol.hpp"

#include <fmt/core.h>

#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "orchestrator/protocol/steps.hpp"

namespace capnolab {
namespace {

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

void check_names(const Protocol& protocol) {
  std::set<std::string> names;
  for (const Step* step : conditions_of(protocol)) {
    if (names.insert(step->name).second) continue;
    throw InputError(fmt::format("{}: another step is named '{}', and results go by name; give each its own",
                                 step->where, step->name));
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
  check_names(protocol);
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
