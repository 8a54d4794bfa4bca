#include "ui/cli/terminal/screen.hpp"

#include <fmt/core.h>

#include <set>

#include "core/text.hpp"
#include "orchestrator/client/wording.hpp"

namespace capnolab {
namespace {

std::string shown(double value, std::string_view unit) {
  if (std::isnan(value)) return "--";
  const int decimals = unit == "bpm" ? 0 : unit == "L" ? 2 : 1;
  if (std::abs(value) * std::pow(10, decimals) <= 0.5) value = 0;  // never "-0.0"
  return std::string(trim(fmt::format("{:.{}f} {}", value, decimals, unit)));
}

/// When the rule acts, such as ">= 65.0 mmHg". The monitor reports a limit, and only the protocol its side.
std::string limit_of(const RuleStatus& status, const Protocol& protocol) {
  const auto rule = std::ranges::find(protocol.rules, status.name, &Rule::name);
  if (rule == protocol.rules.end()) return shown(status.limit, status.unit);
  const Threshold& threshold = rule->threshold;
  const auto side = fmt::format("{}{} ", threshold.upper ? '>' : '<', threshold.inclusive ? "=" : "");
  if (!std::isnan(status.limit)) return side + shown(status.limit, status.unit);
  return (rule->from_baseline ? "rise " : "off by ") + side + with_unit(threshold.limit.value, status.unit);
}

std::string headline(const RunStatus& run) {
  std::string text = name_of(run.state);
  if (run.state == RunState::paused) text = "PAUSED on the safe gas";
  // Not "recovery", which is a common name for a step.
  if (run.state == RunState::recovery) text = "monitoring after the stop";
  if (run.step_index) text += ": " + run.step;
  if (run.step_left) text += fmt::format(", {} left", format_duration(*run.step_left));
  if (run.task_left) text += fmt::format("; task {}, {} left", run.task, format_duration(*run.task_left));
  return text;
}

class Screen {
 public:
  Screen(const LiveRun& live, std::size_t width)
      : live_(live), view_(live.view()), experiment_(live.experiment()), width_(width) {}

  std::vector<ScreenLine> draw() {
    const Rig& rig = experiment_.rig;
    const std::string simulated =
        rig.pace.speed == 1 ? "SIMULATED  " : fmt::format("SIMULATED x{}  ", rig.pace.speed);
    add(fmt::format("{}{}  participant {}  {}", rig.simulated ? simulated : "", experiment_.protocol.name,
                    live_.plan().participant, format_duration(live_.now().time_since_epoch())),
        Tone::strong);
    draw_alarms();
    draw_progress();
    if (rig.gas) draw_gas();
    add("");
    if (view_.run.value.state == RunState::preflight) {
      draw_preflight();
    } else {
      draw_rules();
      draw_signals();
    }
    return std::move(lines_);
  }

 private:
  /// Long lines are folded, since the end of an alarm may be its advice.
  void add(const std::string& line, Tone tone = Tone::plain) {
    std::string rest = printable(line);
    while (rest.size() > width_) {
      auto cut = rest.rfind(' ', width_);
      if (cut == std::string::npos || cut < 3) cut = width_;
      lines_.push_back({rest.substr(0, cut), tone});
      rest = "  " + std::string(trim(std::string_view(rest).substr(cut)));
    }
    lines_.push_back({rest, tone});
  }

  void draw_alarms() {
    if (view_.safety && !live_.is_fresh(view_.safety))
      add("NO WORD FROM THE SAFETY MONITOR: check the participant", Tone::danger);
    const SafetyStatus& safety = view_.safety.value;
    for (const auto& alarm : safety.alarms) {
      const bool high = alarm.priority == Priority::high;
      add(fmt::format("{} {}{}{}",
                      high                                 ? "!!!"
                      : alarm.priority == Priority::medium ? "!! "
                                                           : "!  ",
                      alarm.text, alarm.active ? "" : " [cleared]",
                      alarm.acknowledged_by.empty() ? "" : " [seen by " + alarm.acknowledged_by + "]"),
          high ? Tone::danger : Tone::caution);
    }
    if (safety.sound_paused_for)
      add("Sound paused for " + format_duration(*safety.sound_paused_for), Tone::caution);
  }

  void draw_progress() {
    if (!live_.is_fresh(view_.run))
      return add(view_.run ? "No word from the orchestrator" : "Starting", Tone::caution);
    const RunStatus& run = view_.run.value;
    if (run.ending) {
      const bool completed = run.ending->outcome == Outcome::completed;
      add(fmt::format("{}: {}", completed ? "Completed" : "STOPPED", run.ending->reason),
          completed ? Tone::strong : Tone::danger);
    }
    add(headline(run), run.state == RunState::paused ? Tone::caution : Tone::strong);
    constexpr std::size_t cells = 40;
    const auto filled = static_cast<std::size_t>(std::clamp(run.progress, 0.0, 1.0) * cells);
    add(fmt::format("[{}{}] {:.0f} %, {} to go", std::string(filled, '#'), std::string(cells - filled, '.'),
                    run.progress * 100, format_duration(run.run_left)));
    if (!run.waiting_for.empty() && run.state != RunState::preflight) add("Waiting for " + run.waiting_for);
    if (run.wait)
      add(fmt::format("It has held for {} of {}", format_duration(run.wait->held),
                      format_duration(run.wait->needed)));
    if (!run.prompt.empty()) add("CONFIRM: " + run.prompt, Tone::caution);
    if (!run.asks_for.empty())
      add(fmt::format("In another terminal: capnolab enter {} {} VALUE UNIT", live_.plan().recording,
                      run.asks_for));
  }

  void draw_gas() {
    const GasReport& gas = view_.gas.value;
    if (!live_.blender_answers()) return add("Gas: no word from the blender", Tone::caution);
    const bool air = live_.is_fresh(view_.safety) && view_.safety.value.air_confirmed;
    add(fmt::format("Gas: {} ({}); measured {} CO2, {}", describe(gas.commanded),
                    air             ? "confirmed"
                    : gas.read_back ? "read back"
                                    : "NOT read back",
                    shown(gas.co2.value_or(Percent{missing}).value, "%"),
                    shown(gas.flow.value_or(LitresPerMinute{missing}).value, "L/min")));
  }

  void draw_preflight() {
    std::vector<std::string> passed;
    for (const auto& check : view_.run.value.preflight) {
      if (check.state == CheckState::passed) {
        passed.push_back(check.name);
      } else {
        add(fmt::format("{} {}: {}", name_of(check.state), check.name, check.text), Tone::caution);
      }
    }
    if (!passed.empty()) add("Passed: " + join(passed, ", "), Tone::faint);
  }

  void draw_rules() {
    if (!live_.is_fresh(view_.safety)) return;
    constexpr const char* columns = "{:<17} {:>10} {:>15}  {}";
    add(fmt::format(columns, "rule", "value", "limit", "state"), Tone::faint);
    for (const auto& rule : view_.safety.value.rules) {
      if (rule.standing && rule.state == RuleState::ok) continue;
      ruled_.insert(rule.signal);
      std::string state = rule.state == RuleState::no_signal ? "NO SIGNAL"
                          : rule.state == RuleState::beyond  ? "BEYOND LIMIT"
                          : rule.state == RuleState::warning ? "WARNING"
                          : rule.armed                       ? "ok"
                                                             : "not armed: no baseline yet";
      if (rule.time_to_limit && *rule.time_to_limit < 10min && rule.margin > 0)
        state += ", limit in " + format_duration(*rule.time_to_limit);
      if (rule.example) state += " (example limit)";
      const bool bad = rule.state == RuleState::no_signal || rule.state == RuleState::beyond;
      add(fmt::format(columns, rule.name, shown(rule.value, rule.unit), limit_of(rule, experiment_.protocol),
                      state),
          bad                                ? Tone::danger
          : rule.state == RuleState::warning ? Tone::caution
                                             : Tone::plain);
    }
    add("");
  }

  void draw_signals() {
    constexpr std::size_t column = 36;
    std::string row;
    for (const auto& stream : experiment_.rig.streams) {
      const StreamInfo& info = stream.info;
      if (info.kind != StreamKind::readings || stream.source == process::blender ||
          ruled_.contains(info.name))
        continue;
      const auto heard = view_.readings.find(info.name);
      const Duration life = experiment_.rig.pace.at_least(
          info.rate.value > 0 ? from_seconds(2 + 3 / info.rate.value) : 30s, 2s);
      const bool fresh = heard != view_.readings.end() && heard->second.newer_than(live_.now() - life);
      if (row.size() + column > std::min<std::size_t>(width_, 110))
        add(std::string(trim(std::exchange(row, {}))));
      // A viewer that has just joined may not have been there for a breath yet.
      const bool awaited = heard == view_.readings.end() && info.rate.value <= 0;
      row += fmt::format("{:<19} {:<16}", info.name,
                         awaited ? "awaited" : shown(fresh ? heard->second.value : missing, info.unit));
    }
    add(std::string(trim(row)));
  }

  const LiveRun& live_;
  const RunView& view_;
  const Experiment& experiment_;
  std::size_t width_;
  std::set<std::string> ruled_;
  std::vector<ScreenLine> lines_;
};

}  // namespace

std::vector<ScreenLine> draw_screen(const LiveRun& live, std::size_t width) {
  return Screen(live, std::max<std::size_t>(width, 20)).draw();
}

std::string draw_status_line(const LiveRun& live) {
  const RunView& view = live.view();
  if (!live.is_fresh(view.safety)) return "NO WORD FROM THE SAFETY MONITOR";
  if (!live.is_fresh(view.run)) return "no word from the orchestrator";
  const RunStatus& run = view.run.value;
  std::vector<std::string> parts{headline(run)};
  if (run.state < RunState::closing) parts[0] += fmt::format(" ({:.0f} %)", run.progress * 100);
  if (!run.waiting_for.empty()) parts.push_back("waiting for " + run.waiting_for);
  std::set<std::string> seen;
  for (const auto& rule : view.safety.value.rules) {
    if (rule.standing || std::isnan(rule.limit)) continue;
    if (seen.insert(rule.signal).second) parts.push_back(rule.signal + " " + shown(rule.value, rule.unit));
    parts.back() += " [" + limit_of(rule, live.experiment().protocol) + "]";
  }
  return printable(join(parts, " | "));
}

}  // namespace capnolab
