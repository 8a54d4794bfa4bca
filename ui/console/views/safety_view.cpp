#include "ui/console/views/safety_view.hpp"

#include <fmt/core.h>

#include "ui/console/drawing/widgets.hpp"

namespace capnolab {
namespace {

constexpr std::size_t most_tiles = 6;

std::string state_words(const RuleStatus& rule) {
  if (rule.state == RuleState::unarmed) return "Not armed yet";
  return std::array{"Armed", "", "WARNING", "BEYOND LIMIT", "NO SIGNAL"}.at(
      static_cast<std::size_t>(rule.state));
}

Sign sign_for(RuleState state) {
  return std::array{Sign::good, Sign::waiting, Sign::caution, Sign::bad, Sign::bad}.at(
      static_cast<std::size_t>(state));
}

/// For each signal, the rule that is nearest to acting. The participant's signals come before the gas.
std::vector<const RuleStatus*> pressing_rules(const std::vector<RuleStatus>& rules) {
  const auto pressure = [](const RuleStatus& rule) {
    return std::tuple(rule.state == RuleState::unarmed ? -1 : static_cast<int>(rule.state),
                      !std::isnan(rule.limit), std::isnan(rule.margin) ? 0 : -rule.margin);
  };
  std::vector<const RuleStatus*> chosen;
  for (const auto& rule : rules) {
    if (rule.unit.empty()) continue;
    const auto same = std::find_if(chosen.begin(), chosen.end(),
                                   [&](const auto* other) { return other->signal == rule.signal; });
    if (same == chosen.end()) {
      chosen.push_back(&rule);
    } else if (pressure(rule) > pressure(**same)) {
      *same = &rule;
    }
  }
  chosen.resize(std::min(chosen.size(), most_tiles));
  return chosen;
}

void draw_tile(Canvas& canvas, Box box, const RuleStatus& rule, const Session& session) {
  const bool live = !session.finished();
  const RuleState state = live ? rule.state : RuleState::ok;
  const Colour ink = state == RuleState::warning ? colour::ground : colour::text;
  const Colour second = state == RuleState::warning || state == RuleState::beyond ? ink : colour::dim;
  canvas.fill(box,
              state == RuleState::beyond    ? colour::high
              : state == RuleState::warning ? colour::medium
                                            : colour::panel,
              6);
  if (state == RuleState::no_signal) canvas.outline(box.inset(1.5F, 1.5F), colour::high, 6, 3);
  Box inside = box.inset(14, 8);
  Box top = inside.cut_top(28);
  top.cut_right(canvas.text(top, rule.unit, Font::body, second, Align::right), 6);
  canvas.text(top, title_of(rule.signal), Font::title, ink);
  Box foot = inside.cut_bottom(22);
  const std::string value = figure(live ? rule.value : missing, rule.unit);
  canvas.text(inside, value, canvas.width_of(value, Font::huge) < inside.w ? Font::huge : Font::large,
              !live || state == RuleState::no_signal ? colour::dim : ink, Align::centre);
  if (!live) return;
  std::string limit = std::isnan(rule.limit) ? "" : "limit " + figure(rule.limit, rule.unit);
  const auto& gas = session.view().gas.value.commanded;
  if (rule.signal == gas_stream::delivered_co2) limit = "commanded " + figure(gas.co2.value, "%");
  if (rule.signal == gas_stream::delivered_flow) limit = "commanded " + figure(gas.flow.value, "L/min");
  foot.cut_right(canvas.text(foot, limit, Font::strong, second, Align::right), 6);
  if (state != RuleState::ok) {
    canvas.text(foot, state_words(rule), Font::strong,
                state == RuleState::no_signal ? colour::high_text : ink);
  } else if (rule.time_to_limit && *rule.time_to_limit < 10min) {
    canvas.text(foot, "limit in " + format_duration(*rule.time_to_limit), Font::strong, second);
  }
}

void draw_rules(Canvas& canvas, Box box, const Session& session) {
  const float text_width = box.w - 16 - 170 - 4 * 66 - 140;
  const auto row = [&](Box line, const std::array<std::string, 6>& cells, Font font, Colour ink) {
    canvas.text(line.cut_left(170), cells[0], font, ink);
    canvas.text(line.cut_left(text_width), cells[1], Font::small, colour::dim);
    for (std::size_t i = 2; i < cells.size(); ++i)
      canvas.text(line.cut_left(66), cells.at(i), font, ink, Align::right);
    line.cut_left(18);
    return line;
  };
  const auto& rules = session.view().safety.value.rules;
  const bool examples =
      std::any_of(rules.begin(), rules.end(), [](const RuleStatus& rule) { return rule.example; });
  canvas.text(row(box.cut_top(20, 2),
                  {examples ? "Rule (*: an example limit)" : "Rule", "Acts on", "Value", "Limit", "Margin",
                   "Limit in"},
                  Font::small, colour::dim),
              "State", Font::small, colour::dim);
  scrolling(canvas, box, "rules", [&](Box list) {
    const float height = std::clamp(list.h / static_cast<float>(rules.size()), 20.0F, 28.0F);
    const bool live = !session.finished();
    for (const auto& rule : rules) {
      const Box line = list.cut_top(height);
      canvas.fill({line.x, line.y, line.w, 0}, colour::line);
      const auto shown = [&](double value) {
        return std::isnan(value) || !live ? "–" : figure(value, rule.unit);
      };
      const bool is_switch = rule.unit.empty();
      const std::string condition = is_switch ? "being on" : rule.condition;
      Box state =
          row(line,
              {rule.name + (rule.example ? " *" : ""), (rule.stops ? "" : "alarm only: ") + condition,
               shown(rule.value), is_switch ? "" : shown(rule.limit), is_switch ? "" : shown(rule.margin),
               rule.time_to_limit && live ? format_duration(*rule.time_to_limit) : ""},
              Font::body, colour::text);
      if (!live) continue;
      if (session.view().run.value.state == RunState::preflight && rule.state == RuleState::ok) {
        canvas.text(state.inset(22, 0), "From the start", Font::body, colour::dim);
        continue;
      }
      sign(canvas, state.cut_left(18, 4), sign_for(rule.state));
      canvas.text(state, state_words(rule), Font::body,
                  rule.state == RuleState::ok ? colour::dim : ink_of(sign_for(rule.state)));
    }
    return height * static_cast<float>(rules.size());
  });
}

/// The latest grade of each symptom that the participant still has.
void draw_symptoms(Canvas& canvas, Box& side, const RunHistory& history) {
  std::map<std::string, const Happening*> latest;
  for (const auto& happening : history.happenings()) {
    if (happening.event.type == "symptom") latest[happening.event.name] = &happening;
  }
  std::erase_if(latest, [](const auto& entry) { return entry.second->event.text == symptom_grades[0]; });
  if (latest.empty()) return;
  const float height = 24 * static_cast<float>(latest.size());
  scrolling(canvas, panel(canvas, side.cut_bottom(42 + std::min(height, 120.0F), 8), "Symptoms"), "symptoms",
            [&](Box list) {
              for (const auto& [name, happening] : latest) {
                Box row = list.cut_top(24);
                canvas.text(row.cut_right(60), format_duration(happening->time.time_since_epoch()),
                            Font::small, colour::dim, Align::right);
                sign(canvas, row.cut_left(18, 6),
                     happening->event.text == symptom_grades.back() ? Sign::bad : Sign::caution);
                canvas.text(row, name + ": " + happening->event.text, Font::strong);
              }
              return height;
            });
}

float draw_alarm(Canvas& canvas, Box box, const Alarm& alarm, Session& session) {
  const float words = canvas.height_of(alarm.text, Font::body, box.w - 28);
  box.h = words + 72;
  const Colour ink = alarm.priority == Priority::high ? colour::high_text : colour_of(alarm.priority);
  canvas.fill(box, colour::ground, 5);
  canvas.fill({box.x, box.y, 5, box.h}, colour_of(alarm.priority));
  Box inside = box.inset(14, 6);
  Box top = inside.cut_top(22, 2);
  canvas.text(top, format_duration(alarm.raised.time_since_epoch()), Font::small, colour::dim, Align::right);
  canvas.text(top,
              fmt::format("{} {}{}", marks_of(alarm.priority), title_of(name_of(alarm.priority)),
                          alarm.technical ? ", technical" : ""),
              Font::strong, ink);
  canvas.paragraph(inside, alarm.text);
  Box foot = inside.cut_bottom(30);
  if (alarm.acknowledged_by.empty()) {
    if (button(canvas, foot.cut_right(120, 6), "Acknowledge", session.may_steer()))
      session.answer_alarm(Command::acknowledge, alarm.name);
  } else if (!alarm.active && button(canvas, foot.cut_right(80, 6), "Reset", session.may_steer())) {
    session.answer_alarm(Command::reset, alarm.name);
  }
  canvas.text(foot,
              fmt::format("{}{}", alarm.active ? "Active" : "Cleared",
                          alarm.acknowledged_by.empty() ? "" : ", seen by " + alarm.acknowledged_by),
              Font::small, colour::dim);
  return box.h + 8;
}

}  // namespace

void draw_safety_view(Canvas& canvas, Box box, Session& session) {
  const SafetyStatus& safety = session.view().safety.value;
  Box side = box.cut_right(370, 8);
  Box step = panel(canvas, side.cut_top(46, 8), "");
  if (const RunStatus& run = session.view().run.value;
      session.finished() || session.run().is_fresh(session.view().run)) {
    if (run.step_left)
      step.cut_right(canvas.text(step, format_duration(*run.step_left) + " left", Font::title, colour::text,
                                 Align::right),
                     8);
    canvas.text(step,
                run.state == RunState::running    ? run.step
                : run.state == RunState::recovery ? "STOPPED"
                                                  : title_of(name_of(run.state)),
                Font::title);
  }
  draw_symptoms(canvas, side, session.history());
  scrolling(canvas, panel(canvas, side, "Alarms"), "alarms", [&](Box list) {
    const float top = list.y;
    if (safety.alarms.empty()) canvas.text(list.cut_top(24), "None", Font::body, colour::dim);
    for (const auto& alarm : safety.alarms) list.cut_top(draw_alarm(canvas, list, alarm, session));
    return list.y - top;
  });

  const auto tiles = pressing_rules(safety.rules);
  const std::size_t across = tiles.size() == 4 ? 4 : std::clamp<std::size_t>(tiles.size(), 1, 3);
  const float width = (box.w + 8) / static_cast<float>(across) - 8;
  Box row;
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    if (i % across == 0) row = box.cut_top(tiles.size() > across ? 158 : 200, 8);
    draw_tile(canvas, row.cut_left(width, 8), *tiles[i], session);
  }
  draw_rules(canvas, panel(canvas, box, ""), session);
}

}  // namespace capnolab
