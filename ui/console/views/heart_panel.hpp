#pragma once

#include "analysis/heart/hrv.hpp"
#include "ui/console/data/history.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

bool has_beats(const RunHistory& history);

class PoincarePanel {
 public:
  /// The plot of the minute up to `until`.
  void draw(Canvas& canvas, Box box, const RunHistory& history, RunTime until);

 private:
  /// Screens them again only when they have changed, which is once a beat and not once a frame.
  const std::vector<BeatInterval>& screened(std::vector<std::pair<RunTime, double>> beats);

  std::vector<std::pair<RunTime, double>> beats_;
  std::vector<BeatInterval> screened_;
};

/// Why each heart rate that is withheld at present is so.
std::vector<std::string> withheld_signals(const RunHistory& history);

}  // namespace capnolab
