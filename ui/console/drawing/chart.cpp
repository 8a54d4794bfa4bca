#include "ui/console/drawing/chart.hpp"
#include "ui/console/drawing/widgets.hpp"

#include <fmt/core.h>
#include <imgui.h>

namespace capnolab {
namespace {

constexpr float heading_height = 22;
constexpr float label_width = 50;

struct Scale {
  double least = 0;
  double most = 1;
  double step = 1;
  Box plot;

  float y(double value) const {
    return plot.bottom() - static_cast<float>((value - least) / (most - least)) * plot.h;
  }
};

/// Round numbers, and never so close together that noise fills the chart.
Scale scale_for(double least, double most, Box plot) {
  if (least > most) return {0, 1, 1, plot};
  const double slack = std::max({0.0, std::max(std::abs(least), std::abs(most)) * 0.1 - (most - least),
                                 0.2 - (most - least)}) /
                       2;
  least = least >= 0 ? std::max(0.0, least - slack) : least - slack;
  most += slack;
  const double rough = (most - least) / std::clamp(static_cast<double>(plot.h) / 22, 2.0, 5.0);
  double step = std::pow(10, std::floor(std::log10(rough)));
  step *= rough > 5 * step ? 10 : rough > 2 * step ? 5 : rough > step ? 2 : 1;
  // Noise about zero is not worth a whole step below it.
  const double bottom = least < 0 && least > -0.1 * step ? 0 : std::floor(least / step) * step;
  return {bottom, std::max(bottom + step, std::ceil(most / step) * step), step, plot};
}

/// scale_for() leaves three digits at most, so with a prefix any label fits, even on an electrode's offset.
std::string axis_label(double value) {
  const double size = std::abs(value);
  return size >= 1e6   ? fmt::format("{:.4g}M", value / 1e6)
         : size >= 1e4 ? fmt::format("{:.4g}k", value / 1e3)
                       : fmt::format("{:.4g}", value);
}

void draw_grid(Canvas& canvas, const Scale& scale, bool labelled) {
  const auto lines = std::lround((scale.most - scale.least) / scale.step);
  for (long i = 0; i <= lines; ++i) {
    const double value = scale.least + static_cast<double>(i) * scale.step;
    const float y = scale.y(value);
    canvas.fill({scale.plot.x, y, scale.plot.w, 0}, colour::line);
    if (!labelled || (scale.plot.h / static_cast<float>(lines) < 16 && i != 0 && i != lines)) continue;
    const double shown = std::abs(value) < scale.step / 100 ? 0 : value;
    canvas.text({scale.plot.x - label_width, y - 8, label_width - 6, 16}, axis_label(shown), Font::small,
                colour::dim, Align::right);
  }
}

void draw_line(const Canvas& canvas, const std::vector<PixelColumn>& columns, const Scale& scale, Colour ink,
               float weight) {
  ImDrawList& list = canvas.list();
  const float left = std::round(scale.plot.x * canvas.scale());
  const float half = std::max(0.5F, weight * canvas.scale() / 2);
  const auto y = [&](float value) { return scale.y(value) * canvas.scale(); };
  const PixelColumn* previous = nullptr;
  for (const PixelColumn& column : columns) {
    float least = column.least;
    float most = column.most;
    const bool joined = column.joined && previous != nullptr;
    const bool apart = joined && column.x - previous->x > 1.9F;
    if (apart) {
      list.AddLine({left + previous->x - 0.5F, y(previous->last) - 0.5F},
                   {left + column.x - 0.5F, y(column.first) - 0.5F}, ink, 2 * half);
    } else if (joined) {
      least = std::min(least, previous->last);
      most = std::max(most, previous->last);
    }
    if (!apart || least != most) {
      const float from = joined && !apart ? std::min(previous->x, column.x - half) : column.x - half;
      list.PrimReserve(6, 4);
      list.PrimRect({left + from, y(most) - half}, {left + column.x + half, y(least) + half}, ink);
    }
    previous = &column;
  }
}

void draw_context(const Canvas& canvas, Box plot, TimeRange range, const RunHistory& history) {
  const auto x = [&](RunTime time) {
    return plot.x + static_cast<float>(range.share(std::clamp(time, range.from, range.to))) * plot.w;
  };
  for (const auto& exposure : history.exposures()) {
    const RunTime to = std::min(exposure.to, history.end());
    if (to < range.from || exposure.from > range.to) continue;
    const auto depth = static_cast<std::uint32_t>(std::min(20 + 5 * exposure.co2.value, 70.0));
    canvas.fill({x(exposure.from), plot.y, x(to) - x(exposure.from), plot.h}, faded(colour::gas, depth));
  }
  float last = -10;
  for (const auto& happening : history.happenings()) {
    if (!happening.marked || happening.time < range.from || happening.time > range.to) continue;
    const bool stop = happening.event.type == "stop";
    const float at = x(happening.time);
    if (at - last < 5 && !stop) continue;
    last = at;
    const Colour ink = stop                                     ? colour::high_text
                       : happening.event.type == "alarm_raised" ? colour::medium
                                                                : colour::dim;
    canvas.fill({at, plot.y, stop ? 2.0F : 0.0F, plot.h}, faded(ink, stop ? 255 : 90));
    canvas.triangle({at - 4, plot.y}, {at + 5, plot.y}, {at + 0.5F, plot.y + 6}, ink);
    if (canvas.pointer_in({at - 5, plot.y - 2, 10, 12})) ImGui::SetTooltip("%s", happening.words.c_str());
  }
}

void draw_shade(const Canvas& canvas, Box plot, TimeRange range, const Shade& shade) {
  if (shade.range.to <= range.from || shade.range.from >= range.to) return;
  const auto x = [&](RunTime time) {
    return plot.x + static_cast<float>(std::clamp(range.share(time), 0.0, 1.0)) * plot.w;
  };
  const Box box{x(shade.range.from), plot.y, x(shade.range.to) - x(shade.range.from), plot.h};
  if (shade.accepted) canvas.fill(box, faded(colour::good, 45));
  for (int line = 0; !shade.accepted && static_cast<float>(line * 8) < box.h; ++line) {
    canvas.fill({box.x, box.y + static_cast<float>(line * 8), box.w, 2}, faded(colour::high_text, 70));
  }
  if (box.w > 12)
    sign(canvas, {box.centre().x - 10, box.y + 2, 20, 20}, shade.accepted ? Sign::good : Sign::bad);
  if (shade.chosen) canvas.outline(box, colour::text, 0, 1.5F);
}

}  // namespace

Box plot_area(Box chart) {
  chart.cut_top(heading_height, 6);
  chart.cut_left(label_width);
  chart.cut_bottom(8);
  return chart;
}

void draw_chart_heading(Canvas& canvas, Box box, const Chart& chart) {
  Box heading = box.cut_top(heading_height);
  heading.cut_left(label_width);
  heading.cut_right(canvas.text(heading, chart.unit, Font::small, colour::dim, Align::right), 5);
  heading.cut_right(canvas.text(heading, chart.value, Font::strong, colour::text, Align::right), 8);
  heading.cut_left(canvas.text(heading, chart.title), 14);
  if (chart.commanded == nullptr) return;
  canvas.fill(heading.cut_left(14, 5).inset(0, 9), faded(colour::gas, 170));
  canvas.text(heading, "commanded", Font::small, colour::dim);
}

void draw_chart(Canvas& canvas, Box box, const Chart& chart, TimeRange range, const RunHistory& history) {
  draw_chart_heading(canvas, box, chart);
  const Box plot = plot_area(box);
  const float pixel = canvas.scale();
  const auto columns_of = [&](const Series* series) {
    return series != nullptr ? series->columns(range, static_cast<int>(plot.w * pixel))
                             : std::vector<PixelColumn>();
  };
  auto columns = columns_of(chart.series);
  for (auto& column : columns) {
    for (float* value : {&column.first, &column.least, &column.most, &column.last})
      *value *= static_cast<float>(chart.factor);
  }
  auto commanded = columns_of(chart.commanded);
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  for (const auto* line : {&columns, &commanded}) {
    for (const auto& column : *line) {
      least = std::min<double>(least, column.least);
      most = std::max<double>(most, column.most);
    }
  }
  for (const double limit : chart.limits) {
    least = std::min(least, limit);
    most = std::max(most, limit);
  }
  if (chart.band)
    std::tie(least, most) = std::pair(std::min(least, chart.band->first), std::max(most, chart.band->second));
  const Scale scale = scale_for(least, most, plot);
  draw_grid(canvas, scale, least <= most);
  draw_context(canvas, plot, range, history);
  if (chart.band)
    canvas.fill({plot.x, scale.y(chart.band->second), plot.w,
                 scale.y(chart.band->first) - scale.y(chart.band->second)},
                faded(colour::good, 45));
  for (const auto& shade : chart.shades) draw_shade(canvas, plot, range, shade);
  for (const double limit : chart.limits) {
    for (int dash = 0; static_cast<float>(dash * 10 + 5) < plot.w; ++dash) {
      canvas.fill({plot.x + static_cast<float>(dash * 10), scale.y(limit) - 0.5F, 5, 1.2F},
                  colour::high_text);
    }
  }
  canvas.list().PushClipRect({plot.x * pixel, (plot.y - 3) * pixel},
                             {plot.right() * pixel, (plot.bottom() + 4) * pixel}, true);
  draw_line(canvas, commanded, scale, rgb(0x7562B4), 4);
  draw_line(canvas, columns, scale, colour::trace, 1.3F);
  canvas.list().PopClipRect();
}

void draw_time_axis(Canvas& canvas, Box box, TimeRange range, bool relative) {
  box.cut_left(label_width);
  Duration step = 24h;
  for (const Duration finer : std::initializer_list<Duration>{6h, 2h, 1h, 30min, 10min, 5min, 2min, 1min, 30s,
                                                              10s, 5s, 2s, 1s, 500ms, 200ms, 100ms}) {
    if (to_seconds(finer) / to_seconds(range.length()) * box.w >= 64) step = finer;
  }
  const RunTime origin = relative ? range.to : RunTime();
  for (RunTime tick = origin + (range.from - origin) / step * step; tick <= range.to; tick += step) {
    if (tick < range.from || (!relative && tick < RunTime())) continue;
    const Duration whole = std::chrono::floor<std::chrono::seconds>(tick - origin);
    std::string label = !relative        ? format_duration(whole)
                        : tick == origin ? "now"
                                         : fmt::format("{:g} s", to_seconds(tick - origin));
    if (!relative && step < 1s) label += fmt::format(".{}", (tick - origin - whole) / 100ms);
    const float x = box.x + static_cast<float>(range.share(tick)) * box.w;
    const float width = canvas.width_of(label, Font::small);
    canvas.fill({x, box.y, 0, 3}, colour::dim);
    canvas.text({std::min(x - width / 2, box.right() - width), box.y + 2, width, box.h - 2}, label,
                Font::small, colour::dim);
  }
}

}  // namespace capnolab
