#pragma once

#include <array>
#include <optional>
#include <string>

#include "ui/console/data/session.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

/// The experimenter's forms. They cover only the room that they are given, never the alarms or the abort
/// button.
class Dialogs {
 public:
  enum class Kind { note, extend, symptoms, debrief, repeat, skip };

  void open(Kind kind);
  void close() { kind_.reset(); }
  void draw(Canvas& canvas, Box room, Session& session);

 private:
  bool draw_form(Canvas& canvas, Box& form, const Session& session);
  void draw_symptoms(Canvas& canvas, Box& form);
  void submit(Session& session);

  std::optional<Kind> kind_;
  bool fresh_ = false;
  std::string text_;
  std::string cleared_by_;
  std::array<std::optional<int>, 4> grades_;
  Duration extension_ = 1min;
  std::string step_;  // or the point, that the form was opened for
};

}  // namespace capnolab
