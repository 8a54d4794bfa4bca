#pragma once

#include <optional>

#include "orchestrator/protocol/protocol.hpp"
#include "ui/console/platform/window.hpp"
#include "ui/console/views/heart_panel.hpp"

namespace capnolab {

/// All of a run's charts on one time axis, which zooms, pans and has a cursor.
class ChartBrowser {
 public:
  void draw(Canvas& canvas, Box box, const Presses& presses, const RunHistory& history,
            const Protocol* protocol);

 private:
  void draw_toolbar(Canvas& canvas, Box box, TimeRange whole);
  void zoom(double factor, double about, TimeRange whole);
  void show(RunTime from, Duration length, TimeRange whole);
  void follow_pointer(const Canvas& canvas, Box plot, TimeRange whole);

  std::optional<TimeRange> range_;  // absent: the whole run
  std::optional<RunTime> cursor_;
  std::optional<std::pair<float, RunTime>> grip_;  // where a drag began, and the start of the range then
  PoincarePanel poincare_;
};

}  // namespace capnolab
