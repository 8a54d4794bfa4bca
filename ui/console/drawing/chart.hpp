#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ui/console/data/history.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// An inspiration and its verdict.
struct Shade {
  TimeRange range;
  bool accepted = true;
  bool chosen = false;
};

struct Chart {
  std::string title;
  std::string unit;
  std::string value;  ///< beside the title
  const Series* series = nullptr;
  const Series* commanded = nullptr;  ///< what `series` ought to follow
  std::vector<double> limits;
  double factor = 1;  ///< from the series' unit to the chart's
  std::optional<std::pair<double, double>> band;
  std::vector<Shade> shades;
};

/// Where a chart of this size draws its lines, so that an axis or a cursor can line up with them.
Box plot_area(Box chart);

void draw_chart(Canvas& canvas, Box box, const Chart& chart, TimeRange range, const RunHistory& history);
/// Labels in run time, or with `relative`, in seconds before the end of the range.
void draw_time_axis(Canvas& canvas, Box box, TimeRange range, bool relative);
/// The title line alone.
void draw_chart_heading(Canvas& canvas, Box box, const Chart& chart);

}  // namespace capnolab
