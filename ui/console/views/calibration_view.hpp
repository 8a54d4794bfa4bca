#pragma once

#include <memory>
#include <string>

#include "orchestrator/calibration/calibrator.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// The zero and span of one of a rig's analog channels.
class CalibrationView {
 public:
  CalibrationView(Rig rig, std::string technician);

  /// True when the user asks to leave.
  bool draw(Canvas& canvas, Box box);

 private:
  void draw_form(Canvas& canvas, Box box);
  void draw_work(Canvas& canvas, Box box);

  Rig rig_;
  CalibrationOrder order_;
  std::unique_ptr<Calibrator> calibrator_;
  std::string complaint_;
};

}  // namespace capnolab
