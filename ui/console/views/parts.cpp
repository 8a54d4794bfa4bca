#include "ui/console/views/parts.hpp"

#include <fmt/core.h>

#include "agents/features/acoustic/setup.hpp"

namespace capnolab {
namespace {

struct Health {
  Sign sign = Sign::waiting;
  std::string trouble;
  std::string rate = "–";
  std::string age = "–";
  std::string clock = "–";
  int gaps = 0;
};

Health health_of(const RigInstrument& entry, const Session& session) {
  const Rig& rig = session.experiment().rig;
  Health health;
  const Track* first = nullptr;
  for (const auto& track : session.history().tracks()) {
    if (rig.origin_of(track.stream) != &entry) continue;
    if (first == nullptr) first = &track;
    const bool open = track.stream.info.rate.value > 0 && track.last_time &&
                      session.now() - *track.last_time > 2 * session.history().life(track);
    health.gaps = std::max(health.gaps, track.gaps + (open && !session.loading() ? 1 : 0));
  }
  const auto heard = session.view().heartbeats.find(entry.name);
  if (session.finished() || heard == session.view().heartbeats.end() || first == nullptr) return health;
  const Heartbeat& heartbeat = heard->second.value;
  const bool answering = session.run().is_fresh(heard->second);
  health.trouble = !answering          ? "its process does not answer"
                   : heartbeat.trouble ? heartbeat.trouble->text
                                       : "";
  health.sign = !health.trouble.empty() ? (answering && heartbeat.working ? Sign::caution : Sign::bad)
                : heartbeat.working     ? Sign::good
                                        : Sign::waiting;
  if (answering && heartbeat.clock.synced)
    health.clock = fmt::format("{:.2f}", std::abs(to_seconds(heartbeat.clock.error)) * 1e3);
  if (!first->last_time || session.loading()) return health;
  const Duration age = std::max(Duration(), session.now() - *first->last_time);
  health.age = age < 100s ? fmt::format("{:.1f}", to_seconds(age)) : format_duration(age);
  const double rate = first->measured_rate.value;
  if (age > session.history().life(*first)) {
    health.sign = Sign::bad;
  } else if (!std::isnan(rate)) {
    health.rate = fmt::format("{:.{}f}", rate, rate < 20 ? 1 : 0);
  }
  return health;
}

std::vector<double> limits_on(const std::string& signal, const RunHistory& history,
                              const Protocol& protocol) {
  double baseline = missing;
  for (const auto& happening : history.happenings()) {
    const Event& event = happening.event;
    if (event.type == "baseline" && event.name == signal && event.details.contains("value"))
      baseline = event.details.at("value");
  }
  std::vector<double> limits;
  for (const auto& rule : protocol.rules) {
    if (rule.signal != signal || !rule.stops || !rule.differs_from.empty() || rule.where.empty()) continue;
    const double limit = rule.threshold.limit.value + (rule.from_baseline ? baseline : 0);
    if (!std::isnan(limit)) limits.push_back(limit);
  }
  return limits;
}

}  // namespace

void draw_timeline(Canvas& canvas, Box box, const Protocol& protocol, const RunStatus* run) {
  // A confirmation has no planned length, but must still be seen.
  const double least = to_seconds(protocol.expected_duration() + 1s) /
                       std::max(80.0, static_cast<double>(protocol.steps.size()) * 4);
  const auto weight = [&](const Step& step) { return std::max(least, to_seconds(step.expected_duration())); };
  double total = 0;
  double richest = 0;
  for (const auto& step : protocol.steps) {
    total += weight(step);
    if (step.mix) richest = std::max(richest, step.mix->co2.value);
  }
  const Box tasks = box.cut_bottom(4, 2);
  std::optional<float> position;
  Box cell{box.x, box.y, 0, box.h};
  for (std::size_t i = 0; i < protocol.steps.size(); ++i) {
    const Step& step = protocol.steps[i];
    cell = {cell.right(), box.y, static_cast<float>(weight(step) / total) * box.w, box.h};
    const Box block = cell.inset(std::min(1.0F, cell.w / 4), 0);
    canvas.fill(block, colour::raised);
    if (step.records_point()) canvas.fill(block, faded(colour::action, 150));
    const double co2 = step.mix ? step.mix->co2.value : 0;
    if (co2 > 0)
      canvas.fill(Box(block).cut_bottom(std::max(2.0F, static_cast<float>(co2 / richest) * box.h)),
                  faded(colour::gas, 120));
    const auto along = [&](Duration time) {
      return static_cast<float>(to_seconds(time) / weight(step)) * cell.w;
    };
    for (const auto& task : step.tasks)
      canvas.fill({cell.x + along(task.start), tasks.y, along(task.duration) - 1, tasks.h}, colour::dim);
    const std::string label = co2 > 0 ? with_unit(co2, "% CO2") : step.name;
    if (canvas.width_of(label, Font::small) + 4 < block.w)
      canvas.text(block, label, Font::small, co2 > 0 || step.records_point() ? colour::text : colour::dim,
                  Align::centre);
    if (run == nullptr || run->step_index != i) continue;
    canvas.outline(block, colour::text, 0, 1.5F);
    position =
        cell.x + std::clamp(run->step_left ? along(step.point && run->wait ? run->wait->held
                                                                           : step.duration - *run->step_left)
                                           : cell.w / 2,
                            0.0F, cell.w);
  }
  if (!position) return;
  canvas.fill({*position - 1, box.y, 2, box.h + 6}, colour::text);
  canvas.triangle({*position - 5, box.y - 6}, {*position + 5, box.y - 6}, {*position, box.y}, colour::text);
}

float draw_instruments(Canvas& canvas, Box box, const Session& session) {
  const float top = box.y;
  const auto row = [&](const std::array<std::string, 5>& cells, Colour ink) {
    Box line = box.cut_top(19);
    line.cut_left(20);
    line.cut_right(2);
    constexpr std::array widths{0.0F, 48.0F, 46.0F, 64.0F, 40.0F};
    for (std::size_t i = cells.size() - 1; i > 0; --i)
      canvas.text(line.cut_right(widths.at(i)), cells.at(i), Font::small, ink, Align::right);
    canvas.text(line, cells[0], Font::small, ink);
  };
  row({"", "Hz", "age s", "clock ms", "gaps"}, colour::dim);
  for (const auto& entry : session.experiment().rig.instruments) {
    const Health health = health_of(entry, session);
    sign(canvas, {box.x, box.y + 1, 16, 17}, health.sign);
    row({entry.name, health.rate, health.age, health.clock, std::to_string(health.gaps)}, colour::text);
    if (!health.trouble.empty())
      box.cut_top(canvas.paragraph({box.x + 20, box.y, box.w - 20, 0}, health.trouble, Font::small,
                                   ink_of(health.sign)),
                  3);
  }
  return box.y - top;
}

std::optional<RunTime> draw_happenings(Canvas& canvas, Box box, const RunHistory& history, bool live) {
  std::optional<RunTime> chosen;
  scrolling(canvas, box, "events", [&](Box list) {
    const float top = list.y;
    const auto& all = history.happenings();
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Happening& happening = all[live ? all.size() - 1 - i : i];
      if (happening.words.empty()) continue;
      Box row = list.cut_top(live ? 19 : 22);
      if (!is_on_screen(canvas, row)) continue;
      if (!live && clickable(canvas, row, happening.words, false)) chosen = happening.time;
      canvas.text(row.cut_left(54, 8), format_duration(happening.time.time_since_epoch()), Font::small,
                  colour::dim, Align::right);
      canvas.text(row, happening.words, Font::small,
                  happening.event.type == "stop" ? colour::high_text
                  : happening.marked             ? colour::text
                                                 : colour::dim);
    }
    return list.y - top;
  });
  return chosen;
}

std::vector<Plot> plots_of(const RunHistory& history, const Protocol* protocol) {
  std::vector<Plot> plots;
  for (const auto& track : history.tracks()) {
    const StreamInfo& info = track.stream.info;
    if (info.name == electrode_state_stream || (info.is_bulky() && !track.last_time)) continue;
    if (info.name.starts_with("commanded_") && history.track("delivered_" + info.name.substr(10)) != nullptr)
      continue;
    const Track* commanded =
        info.name.starts_with("delivered_") ? history.track("commanded_" + info.name.substr(10)) : nullptr;
    for (std::size_t channel = 0; channel < track.channels.size(); ++channel) {
      Chart chart{title_of(info.name) + (!info.labels.empty() ? " " + info.labels[channel]
                                         : info.channels > 1  ? fmt::format(" {}", channel + 1)
                                                              : ""),
                  info.unit, "", &track.channels[channel]};
      if (commanded != nullptr) chart.commanded = commanded->channels.data();
      if (protocol != nullptr) chart.limits = limits_on(info.name, history, *protocol);
      plots.push_back({&track, std::move(chart)});
    }
  }
  const auto rank = [&](const Plot& plot) {
    const std::string& name = plot.track->stream.info.name;
    const bool gas = plot.track->stream.source == process::blender;
    const bool ruled = protocol != nullptr && std::ranges::count(protocol->rules, name, &Rule::signal) > 0;
    if (!plot.chart.limits.empty() && name.ends_with("co2") && !gas) return 0;
    if (name == gas_stream::delivered_co2) return 1;
    if (gas || name == pain_alert_stream || name == acoustic_stream::cuff) return 5;
    return ruled || name == "etco2" ? 2 : is_advice(name) && name != systolic_trend_stream ? 3 : 4;
  };
  std::stable_sort(plots.begin(), plots.end(),
                   [&](const Plot& a, const Plot& b) { return rank(a) < rank(b); });
  return plots;
}

}  // namespace capnolab
