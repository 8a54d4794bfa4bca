#include "ui/console/views/header.hpp"

#include <fmt/core.h>
#include <tuple>

#include "orchestrator/client/wording.hpp"
#include "ui/console/drawing/widgets.hpp"

namespace capnolab {
namespace {

/// The most urgent alarm that is still to be answered, or else the most urgent that still holds. Among
/// equals, the cause of the stop comes first.
const Alarm* banner_alarm(const std::vector<Alarm>& alarms, const std::optional<Ending>& ending) {
  const auto claim = [&](const Alarm& alarm) {
    const bool unseen = alarm.acknowledged_by.empty();
    return std::tuple(alarm.name == mask_off_alarm && alarm.active, unseen, unseen || alarm.active,
                      alarm.priority, ending && alarm.name == ending->cause);
  };
  const auto found = std::max_element(alarms.begin(), alarms.end(),
                                      [&](const Alarm& a, const Alarm& b) { return claim(a) < claim(b); });
  return found == alarms.end() ? nullptr : &*found;
}

}  // namespace

void draw_gas_state(Canvas& canvas, Box box, const Session& session) {
  const auto& limits = session.experiment().rig.gas;
  if (!limits) return;
  const GasReport& gas = session.view().gas.value;
  const bool known = !session.link_lost() && !session.finished() && session.run().blender_answers();
  const bool stopping = session.ending() || session.abort_sent();
  const std::string safe = (gas.safe && limits->safe_mix.o2) ? "Oxygen" : "Air";
  Sign state = Sign::bad;
  std::string words = "Gas UNKNOWN";
  if (session.air_confirmed()) {
    state = Sign::good;
    words = safe + (session.finished() ? " confirmed at the end" : " confirmed");
  } else if (stopping || session.mask_off()) {
    words = safe + " NOT confirmed";
  } else if (known) {
    state = Sign::waiting;
    words = gas.commanded.has_co2() || gas.commanded.o2 ? describe(gas.commanded) : "Changing to air";
  }
  const bool exposing = state == Sign::waiting && gas.commanded.has_co2();
  canvas.fill(box, exposing ? faded(colour::gas, 90) : colour::panel, 6);
  box = box.inset(8, 0);
  if (!exposing) sign(canvas, box.cut_left(26, 4), state);
  canvas.text(box, words, Font::strong, state == Sign::waiting ? colour::text : ink_of(state),
              exposing ? Align::centre : Align::left);
}

void draw_abort_button(Canvas& canvas, Box box, const Session& session) {
  const bool live = !session.finished();
  canvas.fill(box, live ? colour::high : faded(colour::raised, 110), 6);
  if (live) canvas.outline(box, colour::text, 6, 2);
  canvas.note(box, "ABORT", live);
  box = box.inset(18, 0);
  canvas.text(box.cut_right(34), "F12", Font::body, live ? colour::text : colour::dim, Align::right);
  canvas.text(box, "ABORT", Font::title, live ? colour::text : colour::dim);
}

void draw_banner(Canvas& canvas, Box box, Session& session) {
  const SafetyStatus& safety = session.view().safety.value;
  const auto ending = session.ending();
  const auto& alarms = safety.alarms;
  const Alarm* top = session.finished() ? nullptr : banner_alarm(alarms, ending);
  const bool stopped = ending && ending->outcome != Outcome::completed;
  const bool unseen = top != nullptr && top->acknowledged_by.empty();

  std::optional<Priority> priority;
  std::string words = session.view().run.value.state == RunState::preflight
                          ? "The rules come into force at the start"
                          : "No alarms";
  if (top != nullptr) {
    priority = top->priority;
    // With its time, since the figures in it are those of that moment.
    words = fmt::format("{} {}: {}{}", ending ? "Also, at" : "At",
                        format_duration(top->raised.time_since_epoch()), top->text,
                        top->active ? "" : " (cleared)");
  }
  if (ending && unseen && top->name != ending->cause) {
    words = (stopped ? "STOPPED (" + ending->cause + "). " : "Completed. ") + words;
  } else if (ending) {
    const Alarm* cause = safety.alarm(ending->cause);
    words = stopped ? "STOPPED: " + (cause != nullptr ? cause->text : ending->reason)
                    : "Completed: " + ending->reason;
    if (stopped) priority = Priority::high;
  }
  if (session.mask_off()) {
    priority = Priority::high;
    words = top != nullptr ? top->text : "TAKE THE MASK OFF: air was not confirmed when the run ended";
  }

  const bool loud = priority > Priority::low && (unseen || session.mask_off());
  canvas.fill(box, loud ? colour_of(*priority) : colour::panel, 6);
  if (priority && !loud) canvas.outline(box, colour_of(*priority), 6, 1.5F);
  Box inside = box.inset(8, 7);
  if (!session.finished()) {
    const bool may = session.may_steer();
    const auto paused = safety.sound_paused_for;
    if (button(canvas, inside.cut_right(160, 6),
               paused ? "Sound off " + format_duration(*paused) : "Pause sound 2 min", may && safety.sound)) {
      session.send({Command::silence});
    }
    // Only the alarm that is being read, so that one click never answers another unseen.
    if (button(canvas, inside.cut_right(120, 12), "Acknowledge", may && unseen) && top != nullptr)
      session.answer_alarm(Command::acknowledge, top->name);
  }
  const Colour ink = !priority ? colour::dim
                     : !loud   ? (priority == Priority::high ? colour::high_text : colour_of(*priority))
                     : priority == Priority::high ? colour::text
                                                  : colour::ground;
  if (top != nullptr && alarms.size() > 1)
    inside.cut_right(
        canvas.text(inside, fmt::format("{} alarms", alarms.size()), Font::strong, ink, Align::right), 12);
  inside.cut_left(6);
  if (priority) inside.cut_left(canvas.text(inside, marks_of(*priority), Font::title, ink), 12);
  // An instruction with its end cut off could say something else.
  if (canvas.width_of(words, Font::strong) > inside.w &&
      canvas.height_of(words, Font::strong, inside.w) <= box.h) {
    canvas.paragraph({inside.x, box.y + 6, inside.w, box.h}, words, Font::strong, ink);
    return;
  }
  canvas.text(
      inside, words,
      priority > Priority::low && canvas.width_of(words, Font::title) < inside.w ? Font::title : Font::strong,
      ink);
}

bool draw_link_lost(Canvas& canvas, Box box, const Session& session, bool& sounding) {
  canvas.fill(box, colour::high, 6);
  Box column = box.inset(box.w / 2 - 480, box.h / 2 - 170);
  canvas.text(column.cut_top(70, 10), "!!!  NO LINK TO THE RUN", Font::large, colour::text, Align::centre);
  const auto& safety = session.view().safety;
  const std::string since =
      safety ? " for " + format_duration(session.experiment().rig.pace.on_wall(session.now() - safety.time))
             : "";
  for (const std::string& line :
       {fmt::format("Nothing has come from the safety monitor{}.", since),
        std::string("What the participant is breathing is not known here."),
        std::string("Check the participant. If in doubt, use the recovery switch and take the mask off.")}) {
    canvas.text(column.cut_top(38), line, Font::title, colour::text, Align::centre);
  }
  column.cut_top(36);
  Box buttons = column.cut_top(44).inset(250, 0);
  if (button(canvas, buttons.cut_left(222, 16), "Pause sound 2 min", sounding)) sounding = false;
  const bool gone = !session.run().is_remote() && session.run().is_over();
  return button(canvas, buttons, "Open the recording", gone);
}

}  // namespace capnolab
