#include "ui/console/views/chart_browser.hpp"

#include <fmt/core.h>
#include <imgui.h>

#include "ui/console/drawing/widgets.hpp"
#include "ui/console/views/electrode_panel.hpp"
#include "ui/console/views/event_list.hpp"
#include "ui/console/views/plots.hpp"

namespace capnolab {
namespace {

constexpr Duration closest = 1s;
constexpr float chart_height = 104;

}  // namespace

void ChartBrowser::show(RunTime from, Duration length, TimeRange whole) {
  length = std::max(length, closest);
  if (length >= whole.length()) return range_.reset();
  from = std::clamp(from, whole.from, whole.to - length);
  range_ = {from, from + length};
}

/// `about` is the share of the width that stays where it is.
void ChartBrowser::zoom(double factor, double about, TimeRange whole) {
  const TimeRange range = range_.value_or(whole);
  const double length = std::max(to_seconds(range.length()) / factor, to_seconds(closest));
  show(range.at(about) - from_seconds(about * length), from_seconds(length), whole);
}

void ChartBrowser::follow_pointer(const Canvas& canvas, Box plot, TimeRange whole) {
  const ImGuiIO& io = ImGui::GetIO();
  const TimeRange range = range_.value_or(whole);

  if (grip_) {
    const double moved = (io.MousePos.x / canvas.scale() - grip_->first) / plot.w;
    if (io.MousePos.x >= 0)
      show(grip_->second - from_seconds(moved * to_seconds(range.length())), range.length(), whole);
    if (!io.MouseDown[0]) grip_.reset();
  } else if (const auto pointer = canvas.pointer_in(plot)) {
    const double share = (pointer->x - plot.x) / plot.w;
    cursor_ = range.at(share);
    if (io.MouseClicked[0]) grip_ = {pointer->x, range.from};
    if (io.KeyCtrl && io.MouseWheel != 0) zoom(std::pow(1.4, io.MouseWheel), share, whole);
  }
}

void ChartBrowser::draw_toolbar(Canvas& canvas, Box box, TimeRange whole) {
  const TimeRange range = range_.value_or(whole);
  const double about =
      cursor_ && *cursor_ >= range.from && *cursor_ <= range.to ? range.share(*cursor_) : 0.5;
  if (button(canvas, box.cut_left(90, 6), "Zoom in", range.length() > closest)) zoom(2, about, whole);
  if (button(canvas, box.cut_left(90, 6), "Zoom out", range_.has_value())) zoom(0.5, about, whole);
  if (button(canvas, box.cut_left(100, 16), "Whole run", range_.has_value())) range_.reset();
  if (cursor_)
    box.cut_right(canvas.text(box,
                              fmt::format("Cursor at {} ({:.2f} s)",
                                          format_duration(cursor_->time_since_epoch()), to_seconds(*cursor_)),
                              Font::strong, colour::text, Align::right),
                  12);
  canvas.text(box,
              fmt::format("{} to {}. Drag to pan; Ctrl and the wheel zoom.",
                          format_duration(range.from.time_since_epoch()),
                          format_duration(range.to.time_since_epoch())),
              Font::small, colour::dim);
}

void ChartBrowser::draw(Canvas& canvas, Box box, const Presses& presses, const RunHistory& history,
                        const Protocol* protocol) {
  const TimeRange whole{RunTime(), std::max(history.end(), RunTime(2 * closest))};
  Box side = box.cut_right(340, 8);
  if (has_electrodes(history))
    draw_electrodes(canvas, side.cut_top(184, 8), history, cursor_.value_or(range_.value_or(whole).to));
  if (has_beats(history))
    poincare_.draw(canvas, side.cut_top(200, 8), history, cursor_.value_or(range_.value_or(whole).to));
  if (const auto chosen =
          draw_happenings(canvas, panel(canvas, side, "Events. Click one to go there"), history, false)) {
    const Duration length =
        std::min<Duration>(range_.value_or(whole).length(), std::min<Duration>(2min, whole.length() / 2));
    show(*chosen - length / 2, length, whole);
    cursor_ = chosen;
  }
  for (const Key key : presses.keys) {
    const TimeRange range = range_.value_or(whole);
    if (key == Key::left || key == Key::right)
      show(range.at(key == Key::left ? -0.25 : 0.25), range.length(), whole);
    if (key == Key::up || key == Key::down) zoom(key == Key::up ? 2 : 0.5, 0.5, whole);
    if (key == Key::home) range_.reset();
  }

  Box inside = panel(canvas, box, "");
  draw_toolbar(canvas, inside.cut_top(32, 6), whole);
  const Box axis = inside.cut_bottom(18).cut_left(inside.w - 16);
  auto plots = plots_of(history, protocol);
  // The waveforms go just below the first two trends, which are the body's CO2 and the gas.
  std::stable_partition(
      plots.begin() + std::min<std::ptrdiff_t>(2, std::ssize(plots)), plots.end(),
      [](const Plot& plot) { return plot.track->stream.info.kind == StreamKind::waveform; });
  const float height = inside.h / std::floor(inside.h / chart_height);
  const float left = plot_area(axis).x;
  const Box plot{left, inside.y, axis.right() - left, inside.h};
  scrolling(canvas, inside, "charts", [&](Box list) {
    follow_pointer(canvas, plot, whole);
    const TimeRange range = range_.value_or(whole);
    list.w = axis.w;
    for (auto& [track, chart] : plots) {
      const Box cell = list.cut_top(height);
      if (!is_on_screen(canvas, cell.inset(0, 2))) continue;
      const Duration reach = track->stream.info.kind == StreamKind::waveform ? 200ms : history.life(*track);
      if (cursor_) chart.value = figure(chart.series->value_at(*cursor_, reach), chart.unit);
      draw_chart(canvas, cell, chart, range, history);
      if (cursor_ && *cursor_ >= range.from && *cursor_ <= range.to) {
        canvas.fill({plot.x + static_cast<float>(range.share(*cursor_)) * plot.w, plot_area(cell).y, 0,
                     plot_area(cell).h},
                    colour::text);
      }
    }
    return height * static_cast<float>(plots.size());
  });
  draw_time_axis(canvas, axis, range_.value_or(whole), false);
}

}  // namespace capnolab
