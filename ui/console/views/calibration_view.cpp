#include "ui/console/views/calibration_view.hpp"

#include <tuple>
#include <utility>

#include "ui/console/drawing/widgets.hpp"

namespace capnolab {

CalibrationView::CalibrationView(Rig rig, std::string technician)
    : rig_(std::move(rig)), order_{.technician = std::move(technician)} {}

void CalibrationView::draw_form(Canvas& canvas, Box box) {
  canvas.text(box.cut_top(24, 4), "Channel", Font::small, colour::dim);
  for (const auto& entry : rig_.instruments) {
    for (const auto& record : entry.instrument.calibrations) {
      const Box row = box.cut_top(28);
      if (clickable(canvas, row, record.stream, record.stream == order_.stream))
        order_.stream = record.stream;
      canvas.text(row.inset(10, 0), title_of(record.stream));
      canvas.text(row.inset(10, 0),
                  record.made ? "calibrated " + format_utc(*record.made).substr(0, 16) + "Z" : "no date",
                  Font::small, colour::dim, Align::right);
    }
  }
  box.cut_top(14);
  for (const auto& [label, text, hint] :
       {std::tuple{"Zero gas", &order_.zero, "what it holds, if not nothing"},
        {"Span gas", &order_.span, "what it holds, such as 5.02 %"},
        {"Certificate", &order_.certificate, "the number on the span gas's certificate"},
        {"Technician", &order_.technician, "your name"}}) {
    Box row = box.cut_top(36, 10);
    canvas.text(row.cut_left(110), label);
    text_field(canvas, row, label, *text, hint);
  }
  if (button(canvas, box.cut_top(44, 12).cut_right(200), "Begin", true, Look::primary)) {
    complaint_.clear();
    calibrator_ = std::make_unique<Calibrator>(rig_, order_);
  }
  if (!complaint_.empty()) signed_line(canvas, box, Sign::bad, complaint_);
}

void CalibrationView::draw_work(Canvas& canvas, Box box) {
  calibrator_->serve(0s);
  for (const auto& finding : calibrator_->findings())
    box.cut_top(signed_line(canvas, box, Sign::good, finding), 6);
  if (calibrator_->done()) return;
  box.cut_top(8);
  const std::string request = calibrator_->request();
  box.cut_top(canvas.paragraph(box, request.empty() ? "Waiting for a steady reading." : request, Font::title),
              14);
  box.cut_top(signed_line(canvas, box, Sign::waiting, calibrator_->progress()), 14);
  if (button(canvas, box.cut_top(44).cut_right(200), "It is flowing", !request.empty(), Look::primary)) {
    calibrator_->proceed();
  }
}

bool CalibrationView::draw(Canvas& canvas, Box box) {
  Box bar = box.cut_top(44, 8).inset(4, 0);
  const bool done = calibrator_ && calibrator_->done();
  const bool leave = button(canvas, bar.cut_right(150, 12).inset(0, 4), done ? "Start screen" : "Cancel");
  bar.cut_left(canvas.text(bar, "Calibration: " + rig_.name, Font::title), 12);
  if (rig_.simulated) badge(canvas, bar, "SIMULATED", colour::raised, colour::text);
  box = panel(canvas, box.inset((box.w - 720) / 2, 0), "").inset(12, 16);
  try {
    calibrator_ ? draw_work(canvas, box) : draw_form(canvas, box);
  } catch (const std::runtime_error& error) {
    complaint_ = error.what();
    calibrator_.reset();
  }
  return leave;
}

}  // namespace capnolab
