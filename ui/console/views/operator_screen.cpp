#include "ui/console/views/operator_screen.hpp"

#include <fmt/core.h>

#include "ui/console/views/experimenter_view.hpp"
#include "ui/console/views/header.hpp"
#include "ui/console/views/safety_view.hpp"

namespace capnolab {

/// True when the user leaves a finished run.
bool OperatorScreen::draw_bar(Canvas& canvas, Box bar, const Presses& presses, Session& session) {
  // On the press, and outside Dear ImGui, so that no field, dialog or drag can take it.
  const Box abort = bar.cut_right(180, 8);
  if (presses.has(Key::abort) || presses.within(abort)) session.abort("");
  draw_abort_button(canvas, abort, session);
  draw_gas_state(canvas, bar.cut_right(250, 12), session);

  bar = bar.inset(0, 5);
  for (const auto& [tab, label, width] :
       {std::tuple{Tab::experimenter,
                   session.experiment().protocol.has_test_points() ? "Conductor" : "Experimenter", 122.0F},
        {Tab::safety, "Safety officer", 122.0F},
        {Tab::history, "History", 80.0F}}) {
    if (button(canvas, bar.cut_left(width, 4), label, true, tab == tab_ ? Look::chosen : Look::quiet))
      tab_ = tab;
  }
  bar.cut_left(10);
  bool leave = false;
  if (session.finished()) {
    leave = button(canvas, bar.cut_right(190, 12), "Start screen");
  } else {
    text_field(canvas, bar.cut_right(150, 6), "your name", session.who, "your name");
    canvas.text(bar.cut_right(34, 12), "You", Font::small, colour::dim, Align::right);
  }
  const Rig& rig = session.experiment().rig;
  if (rig.simulated)
    bar.cut_left(
        badge(canvas, bar, rig.pace.speed == 1 ? "SIMULATED" : fmt::format("SIMULATED ×{:g}", rig.pace.speed),
              colour::text, colour::ground),
        12);
  bar.cut_right(canvas.text(bar, format_duration(session.now().time_since_epoch()), Font::title, colour::text,
                            Align::right),
                12);
  canvas.text(bar, session.run().plan().participant, Font::title);
  return leave;
}

void OperatorScreen::draw_footer(Canvas& canvas, Box box, const Session& session) {
  const bool open = participant_screen_ && !participant_screen_->fate();
  if (button(canvas, box.cut_right(220, 12), "Open the participant's screen", !open && !session.finished(),
             Look::quiet)) {
    participant_screen_ = start_console({session.place(), ConsoleView::participant});
  }
  if (!sound_.works())
    box.cut_right(canvas.text(box, "No sound output: alarms are silent here", Font::strong, colour::medium,
                              Align::right),
                  16);
  box.cut_left(4);
  if (const auto& reply = session.reply()) {
    sign(canvas, box.cut_left(18, 6), reply->ok ? Sign::good : Sign::bad);
    canvas.text(box, reply->text, Font::strong, reply->ok ? colour::text : colour::high_text);
  } else {
    const bool observer = session.run().role() == Role::observer;
    canvas.text(box,
                session.experiment().protocol.name +
                    (observer ? ". As an observer, you can abort and nothing else." : ""),
                Font::small, colour::dim);
  }
}

/// A safety officer may look away for a minute. Someone who only glanced at their view gets no such grace.
void OperatorScreen::attend(Canvas& canvas, Box& box, Session& session) {
  if (!session.experiment().protocol.needs_safety_console || !session.may_steer() || session.ending()) return;
  const HostTime now = HostClock::now();
  if (tab_ == Tab::safety) {
    if (now < attending_until_ || now - on_safety_since_ > 3s) attending_until_ = now + 1min;
    session.attend();
    return;
  }
  on_safety_since_ = now;
  if (now >= attending_until_) return;
  session.attend();
  signed_line(canvas, box.cut_top(24, 4).inset(4, 0), Sign::caution,
              fmt::format("The run stops unless a console shows the safety officer's view within {}.",
                          format_duration(attending_until_ - now)));
}

OperatorScreen::Exit OperatorScreen::draw(Canvas& canvas, Box box, const Presses& presses, Session& session) {
  Exit exit = draw_bar(canvas, box.cut_top(44, 8), presses, session) ? Exit::to_start : Exit::none;
  if (session.link_lost()) {
    // Nothing else is drawn, so no old number can be taken for a live one.
    const bool sounding = HostClock::now() >= quiet_until_;
    bool still_sounding = sounding;
    if (draw_link_lost(canvas, box, session, still_sounding)) exit = Exit::to_recording;
    if (sounding && !still_sounding) quiet_until_ = HostClock::now() + 2min;
    sound_.set(still_sounding ? std::optional(Priority::high) : std::nullopt, true);
    return exit;
  }
  quiet_until_ = {};
  sound_.set(session.finished() ? std::nullopt : session.view().safety.value.sound, !session.finished());
  draw_banner(canvas, box.cut_top(46, 8), session);
  draw_footer(canvas, box.cut_bottom(22, 4), session);

  attend(canvas, box, session);
  if (tab_ == Tab::safety) {
    draw_safety_view(canvas, box, session);
  } else if (tab_ == Tab::history) {
    browser_.draw(canvas, box, presses, session.history(), &session.experiment().protocol);
  } else if (session.view().run.value.state == RunState::preflight) {
    preflight_.draw(canvas, box, session);
  } else if (session.experiment().protocol.has_test_points()) {
    conductor_.draw(canvas, box, session, dialogs_);
  } else {
    draw_experimenter_view(canvas, box, session, dialogs_, poincare_);
  }
  if (presses.has(Key::escape)) dialogs_.close();
  // A form gives way to the top alarm, and keeps what was typed into it.
  if (tab_ == Tab::experimenter && !session.mask_off()) dialogs_.draw(canvas, box, session);
  return exit;
}

}  // namespace capnolab
