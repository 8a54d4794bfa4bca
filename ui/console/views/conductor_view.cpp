#include "ui/console/views/conductor_view.hpp"

#include <fmt/core.h>

#include "orchestrator/protocol/test_point.hpp"
#include "ui/console/drawing/widgets.hpp"
#include "ui/console/views/event_list.hpp"
#include "ui/console/views/experimenter_view.hpp"
#include "ui/console/views/instrument_panel.hpp"

namespace capnolab {
namespace {

void draw_figure(Canvas& canvas, Box box, const std::string& heading, const std::string& value,
                 const std::string& aside) {
  box = panel(canvas, box, heading);
  box.cut_left(canvas.text(box, value, Font::large), 10);
  canvas.text(box.inset(0, 0).cut_bottom(30), aside, Font::small, colour::dim);
}

/// The band about the target of the point that is being recorded.
std::optional<std::pair<double, double>> band_to_keep(const Session& session) {
  const Step* step = session.run().step();
  if (step == nullptr || !step->records_point()) return std::nullopt;
  const Band band = std::prev(step)->wait.value().band.value();
  if (!band.target) return std::nullopt;
  const double reach = band.target->value * band.within.value / 100;
  return std::pair(band.target->value - reach, band.target->value + reach);
}

void draw_steady_state(Canvas& canvas, Box box, const Session& session) {
  const auto& wait = session.view().run.value.wait;
  const Track& track = *session.history().track(metabolic_rate_stream);
  const std::string& unit = track.stream.info.unit;
  box = panel(canvas, box, "");
  Box side = box.cut_right(230, 16);
  Chart chart{"Metabolic rate", unit, fmt::format("{:.0f}", session.live_value(track)),
              track.channels.data()};
  if (std::isnan(session.live_value(track))) chart.value = figure(missing, unit);
  canvas.text(side.cut_top(22, 4), "Steady state", Font::small, colour::dim);
  if (wait && wait->signal == metabolic_rate_stream) {
    if (!std::isnan(wait->from)) chart.band = {wait->from, wait->to};
    canvas.text(side.cut_top(52), format_duration(wait->held), Font::large);
    canvas.text(side.cut_top(22, 8), "of " + format_duration(wait->needed) + " in the band", Font::body,
                colour::dim);
    const Box bar = side.cut_top(10, 10);
    canvas.fill(bar, colour::raised, 3);
    canvas.fill(
        {bar.x, bar.y,
         bar.w * static_cast<float>(std::min(1.0, to_seconds(wait->held) / to_seconds(wait->needed + 1ms))),
         bar.h},
        colour::trace, 3);
    const double now = session.live_value(track);
    const bool inside = now >= wait->from && now <= wait->to;
    const std::string where = inside ? "Within" : now < wait->from ? "Below" : "Above";
    if (chart.band && !std::isnan(now))
      signed_line(canvas, side, inside ? Sign::good : Sign::caution,
                  fmt::format("{} {:.0f} to {:.0f} {}", where, wait->from, wait->to, unit));
  } else if (const auto band = band_to_keep(session)) {
    chart.band = band;
    canvas.paragraph(side, fmt::format("Reached. Keep the rate from {:.0f} to {:.0f} {} while recording.",
                                       band->first, band->second, unit));
  } else {
    canvas.paragraph(side, "Not being waited for.", Font::body, colour::dim);
  }
  const TimeRange range{std::max(RunTime(), session.now() - 10min), std::max(session.now(), RunTime(2min))};
  draw_time_axis(canvas, box.cut_bottom(18), range, false);
  draw_chart(canvas, box, chart, range, session.history());
}

void draw_point_controls(Canvas& canvas, Box box, Session& session, Dialogs& dialogs) {
  box = panel(canvas, box, "").inset(0, 4);
  const RunStatus& run = session.view().run.value;
  const Step* step = session.run().step();
  const auto point = step != nullptr ? step->point : std::nullopt;
  const float third = (box.w - 12) / 3;
  if (run.can_be_closed()) {
    if (button(canvas, box.cut_left(2 * third + 6, 6), "End now", session.may_steer()))
      session.send({Command::close});
  } else {
    if (button(canvas, box.cut_left(third, 6), "Repeat",
               session.may_steer() && point && point->part != PointPart::settling))
      dialogs.open(Dialogs::Kind::repeat);
    if (button(canvas, box.cut_left(third, 6), "Skip", session.may_steer() && point))
      dialogs.open(Dialogs::Kind::skip);
  }
  if (button(canvas, box, "Note", session.may_steer())) dialogs.open(Dialogs::Kind::note);
}

}  // namespace

void ConductorView::draw_figures(Canvas& canvas, Box box, const Session& session) const {
  const LiveWashout::Result& result = washout_.result();
  const bool live =
      !std::isnan(session.live_value(*session.history().track("co2"))) && result.problem.empty();
  const std::string over = washout_.point() ? "this point" : "last 45 s";
  const float width = (box.w - 16) / 3;
  draw_figure(canvas, box.cut_left(width, 8), "Good breaths, " + over + ", provisional",
              live ? std::to_string(result.most.count) : figure(missing, ""),
              live ? fmt::format("{} rejected", result.rejected) : "");
  draw_figure(canvas, box.cut_left(width, 8), "Maximum PICO2, provisional",
              figure(live ? result.most.mean : missing, "mmHg"), "mmHg");
  draw_figure(canvas, box, "Minimum PICO2, provisional", figure(live ? result.least.mean : missing, "mmHg"),
              "mmHg");
}

void ConductorView::draw_trace(Canvas& canvas, Box box, const Session& session) const {
  const Track& co2 = *session.history().track("co2");
  const MmHg total = washout_.total();
  const std::string& problem = washout_.result().problem;
  box = panel(canvas, box, "Shaded, with a tick: accepted. Hatched, with a cross: rejected");
  Chart chart{std::isnan(total.value) ? "PCO2" : fmt::format("PCO2 at {:.0f} mmHg", total.value), "mmHg"};
  if (!problem.empty() && !session.finished()) chart.title += ": " + problem;
  if (!std::isnan(total.value)) {
    chart.series = co2.channels.data();
    chart.factor = mmhg_per_unit(find_unit(co2.stream.info.unit).value(), total).value();
    chart.shades = washout_.result().inspirations;
  }
  chart.value = figure(session.live_value(co2) * (chart.series != nullptr ? chart.factor : missing), "mmHg");
  const TimeRange range{session.now() - 40s, session.now()};
  draw_time_axis(canvas, box.cut_bottom(18), range, true);
  draw_chart(canvas, box, chart, range, session.history());
}

void ConductorView::draw_typed(Canvas& canvas, Box box, Session& session) {
  box = panel(canvas, box, "Typed readings: a number, its unit, and Enter");
  for (const auto& [name, life] : session.experiment().rig.typed) {
    const Track& track = *session.history().track(name);
    Box row = box.cut_top(28, 4);
    std::string& text = typed_[name];
    const double value = session.live_value(track);
    const std::string now =
        std::isnan(value) ? track.stream.info.unit : with_unit(value, track.stream.info.unit);
    if (text_field(canvas, row.cut_right(150, 8), name.c_str(), text, now.c_str()) && !text.empty()) {
      session.send({Command::enter, "", name, std::exchange(text, {})});
    }
    sign(canvas, row.cut_left(16, 4), std::isnan(value) ? Sign::waiting : Sign::good);
    canvas.text(row, title_of(name));
  }
}

void ConductorView::draw(Canvas& canvas, Box box, Session& session, Dialogs& dialogs) {
  washout_.update(session);
  draw_progress(canvas, box.cut_top(92, 8), session, dialogs);
  Box side = box.cut_right(340, 8);
  draw_point_controls(canvas, side.cut_top(58, 8), session, dialogs);
  if (const auto typed = static_cast<float>(session.experiment().rig.typed.size()); typed > 0)
    draw_typed(canvas, side.cut_top(40 + 32 * typed, 8), session);
  scrolling(canvas, panel(canvas, side.cut_top(std::min(130.0F, side.h / 2), 8), "Instruments"),
            "instruments", [&](Box list) { return draw_instruments(canvas, list, session); });
  draw_happenings(canvas, panel(canvas, side, "Events"), session.history(), true);
  draw_figures(canvas, box.cut_top(92, 8), session);
  draw_steady_state(canvas, box.cut_bottom(178, 8), session);
  draw_trace(canvas, box, session);
}

}  // namespace capnolab
