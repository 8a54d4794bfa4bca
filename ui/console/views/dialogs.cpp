#include "ui/console/views/dialogs.hpp"

#include "core/text.hpp"
#include "ui/console/drawing/widgets.hpp"

namespace capnolab {
namespace {

constexpr std::array symptoms{"dizziness", "shortness of breath", "headache", "anxiety"};

struct Layout {
  const char* title;
  const char* action;
  float height;
};
constexpr std::array<Layout, 6> layouts{{{"Add a note", "Save note", 176},
                                         {"Extend the step", "Extend step", 206},
                                         {"Log symptoms", "Save symptoms", 346},
                                         {"Debrief", "Cleared to leave", 420},
                                         {"Repeat this point", "Repeat point", 176},
                                         {"Skip this point", "Skip point", 176}}};

}  // namespace

void Dialogs::open(Kind kind) {
  *this = {};
  kind_ = kind;
  fresh_ = true;
}

void Dialogs::draw_symptoms(Canvas& canvas, Box& form) {
  for (std::size_t i = 0; i < symptoms.size(); ++i) {
    Box row = form.cut_top(34, 8);
    canvas.text(row.cut_left(170), title_of(symptoms.at(i)));
    for (int grade = 0; grade < static_cast<int>(symptom_grades.size()); ++grade) {
      if (button(canvas, row.cut_left(96, 6), symptom_grades.at(grade), true,
                 grades_.at(i) == grade ? Look::chosen : Look::plain)) {
        grades_.at(i) = grade;
      }
    }
  }
}

/// Returns whether it is complete enough to send.
bool Dialogs::draw_form(Canvas& canvas, Box& form, const Session& session) {
  const auto graded =
      std::count_if(grades_.begin(), grades_.end(), [](const auto& grade) { return grade.has_value(); });
  if (kind_ == Kind::extend) {
    if (fresh_) step_ = session.view().run.value.step;
    canvas.text(form.cut_top(22, 8), "Make " + step_ + " longer by");
    Box row = form.cut_top(34);
    for (const Duration choice : std::initializer_list<Duration>{30s, 1min, 2min, 5min}) {
      if (button(canvas, row.cut_left(96, 6), format_duration(choice), true,
                 choice == extension_ ? Look::chosen : Look::plain))
        extension_ = choice;
    }
    return step_ == session.view().run.value.step;
  }
  draw_symptoms(canvas, form);
  text_field(canvas, form.cut_top(34, 8), "remarks", text_, "Anything else");
  if (kind_ == Kind::symptoms) return graded > 0 || !trim(text_).empty();
  canvas.text(form.cut_top(24, 6), "Grade all four, and name who found the participant well enough to leave.",
              Font::body, colour::dim);
  text_field(canvas, form.cut_top(34), "cleared by", cleared_by_, "Cleared by");
  return graded == symptoms.size() && !trim(cleared_by_).empty();
}

void Dialogs::submit(Session& session) {
  for (std::size_t i = 0; i < symptoms.size(); ++i) {
    if (const auto grade = grades_.at(i))
      session.send({.command = Command::symptom, .name = symptoms.at(i), .value = *grade});
  }
  if (kind_ == Kind::extend) {
    session.send({.command = Command::extend, .name = step_, .duration = extension_});
  } else if (kind_ == Kind::repeat || kind_ == Kind::skip) {
    session.send({kind_ == Kind::repeat ? Command::repeat : Command::skip, "", step_, text_});
  } else if (kind_ == Kind::debrief) {
    session.send({Command::clear, "", cleared_by_, text_});
  } else if (!trim(text_).empty()) {
    session.send({Command::note, "", kind_ == Kind::symptoms ? "symptoms" : "", text_});
  }
  close();
}

void Dialogs::draw(Canvas& canvas, Box room, Session& session) {
  if (!kind_) return;
  const Layout& layout = layouts.at(static_cast<std::size_t>(*kind_));
  overlay(canvas, room, "dialog", [&] {
    canvas.fill(room, faded(colour::ground, 150));
    const Box sheet = room.inset(room.w / 2 - 310, (room.h - layout.height) / 2);
    canvas.fill(sheet, colour::panel, 8);
    canvas.outline(sheet, colour::dim, 8);
    Box form = sheet.inset(24, 18);
    canvas.text(form.cut_top(30, 14), layout.title, Font::title);
    Box buttons = form.cut_bottom(38);
    bool entered = false;
    bool complete = false;
    if (kind_ == Kind::note || kind_ == Kind::repeat || kind_ == Kind::skip) {
      if (const Step* step = session.run().step(); fresh_ && step != nullptr && step->point)
        step_ = step->point->name;
      entered = text_field(canvas, form.cut_top(34), "note text", text_,
                           kind_ == Kind::note ? "What happened" : "The reason, for the report", fresh_);
      complete = !trim(text_).empty();
    } else {
      complete = draw_form(canvas, form, session);
    }
    fresh_ = false;
    // What is typed stays in the form until it can be sent under a name.
    const bool named = !trim(session.who).empty();
    complete = complete && named && session.may_steer();
    if (button(canvas, buttons.cut_right(160, 8), layout.action, complete, Look::primary) ||
        (entered && complete))
      submit(session);
    if (button(canvas, buttons.cut_right(100, 8), "Cancel")) close();
    if (!named) canvas.text(buttons, "Type your name in the top bar first", Font::body, colour::medium);
  });
}

}  // namespace capnolab
