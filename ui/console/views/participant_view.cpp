#include "ui/console/views/participant_view.hpp"

#include "ui/console/drawing/widgets.hpp"
#include "ui/console/views/multitask_view.hpp"

namespace capnolab {
namespace {

struct Page {
  std::string instructions;
  std::string passage;
  std::optional<Duration> left;
  bool played = false;
  const Drill* drill = nullptr;
};

Page page_for(const Session& session) {
  const RunStatus& run = session.view().run.value;
  const auto ending = session.ending();
  if (session.link_lost()) return {"This screen has lost its connection. Please tell the staff."};
  if (ending && ending->outcome == Outcome::completed)
    return {"The session is over. Thank you. Please wait for the staff."};
  if (ending) return {"The session has been stopped. Breathe normally, and wait for the staff."};
  if (session.abort_sent()) return {"Stopping the session."};
  if (run.state == RunState::paused) return {"The session is paused. Breathe normally."};
  if (session.run().step() == nullptr) return {"Please wait. Breathe normally."};
  const Step& step = *session.run().step();
  if (run.task_index && *run.task_index < step.tasks.size()) {
    const Task& task = step.tasks[*run.task_index];
    const std::string fallback =
        task.passage.empty() ? step.instructions : "Read this aloud. At the end, start again.";
    // A ticking clock would draw the eyes, and with them the EEG.
    return {task.instructions.empty() ? fallback : task.instructions, task.passage,
            task.drill ? std::nullopt : run.task_left, task.is_played(), task.drill ? &*task.drill : nullptr};
  }
  // A wait's time left is only its timeout, which would mislead.
  return {step.instructions, "", step.wait ? std::nullopt : run.step_left};
}

void draw_centred(Canvas& canvas, Box box, const std::string& words, Colour ink) {
  if (canvas.width_of(words, Font::large) <= box.w && words.find('\n') == std::string::npos) {
    canvas.text(box, words, Font::large, ink, Align::centre);
    return;
  }
  const Font font = canvas.height_of(words, Font::large, box.w) <= box.h ? Font::large : Font::reading;
  canvas.paragraph(box.inset(0, std::max(0.0F, box.h - canvas.height_of(words, font, box.w)) / 2), words,
                   font, ink);
}

void draw_passage(Canvas& canvas, Box room, const Page& page) {
  room.cut_top(canvas.paragraph(room, page.instructions, Font::title, colour::dim), 24);
  // Too long a passage gets smaller type, and past that, scrolls.
  const Font font =
      canvas.height_of(page.passage, Font::reading, room.w - 16) <= room.h ? Font::reading : Font::title;
  scrolling(canvas, room, "passage", [&](Box text) { return canvas.paragraph(text, page.passage, font); });
}

void draw_choices(Canvas& canvas, Box foot, const Presses& presses, Session& session, PainForm& pain) {
  const RunStatus& run = session.view().run.value;
  const auto& steps = session.experiment().protocol.steps;
  if (run.state != RunState::running || session.run().step() == nullptr) return;
  foot = foot.inset(24, 4);
  if (session.run().step()->may_end_early &&
      (button(canvas, foot.cut_right(220, 12), "End this part (Enter)", true, Look::primary) ||
       (presses.has(Key::enter) && !presses.typing)))
    session.send({Command::end, "", run.step});
  const bool watched = std::any_of(steps.begin(), steps.end(),
                                   [](const Step& step) { return step.pain_part != PainPart::none; });
  if (watched && !pain.is_open() && !run.task_index && button(canvas, foot.cut_right(160), "Report a pain"))
    pain.open();
}

}  // namespace

bool draw_participant_view(Canvas& canvas, Box box, const Presses& presses, Session& session, TaskLink& tasks,
                           PainForm& pain, DrillView& drills) {
  if (presses.has(Key::abort) || presses.has(Key::escape))
    session.abort("the participant pressed the stop key");
  Performance* round = tasks.round();
  tasks.send();
  if (session.mask_off() && !session.link_lost()) {
    canvas.fill(box.inset(8, 8), colour::high, 6);
    draw_centred(canvas, box, "Take the mask off now.", colour::text);
    return false;
  }
  const Page page = page_for(session);
  Box room = box.inset(box.w * 0.1F, 28);
  Box foot = room.cut_bottom(56, 16);
  if (page.left)
    foot.cut_right(canvas.text(foot, format_duration(*page.left), Font::large, colour::dim, Align::right));
  if (session.experiment().rig.simulated)
    canvas.text(Box(box).inset(12, 6).cut_top(20), "SIMULATED", Font::small, colour::dim, Align::right);
  if (!session.ending() && !session.link_lost())
    canvas.text(foot, "To stop at any time, press F12.", Font::title, colour::dim);
  const bool following = session.may_steer() && !session.ending();
  if (following) draw_choices(canvas, foot, presses, session, pain);
  pain.watch(session);
  // A timed task is not interrupted; the form waits for its end.
  if (pain.is_open() && following && !page.played && page.passage.empty()) {
    room.cut_top(canvas.paragraph(room, page.instructions, Font::title, colour::dim), 16);
    pain.draw(canvas, room, session);
    return false;
  }
  if (page.played && round != nullptr) {
    if (session.view().task.value.virtual_player)
      canvas.text(foot.inset(24, 0), "The virtual participant is playing this round.", Font::body,
                  colour::dim, Align::right);
    if (!page.instructions.empty())
      room.cut_top(canvas.paragraph(room, page.instructions, Font::title, colour::dim), 12);
    const RunTime now = session.run().now();
    // The task and its round are told of in different messages.
    if (page.drill == nullptr && round->task().parts().front() <= TaskPart::mannequin)
      play_multitask(canvas, room, presses, *round, tasks.elapsed(now), now);
    if (page.drill != nullptr && round->task().has(page.drill->part))
      drills.play(canvas, room, presses, *page.drill, *round, tasks.elapsed(now), now);
    return true;
  }
  if (page.passage.empty()) {
    draw_centred(canvas, room, page.instructions.empty() ? "Breathe normally." : page.instructions,
                 colour::text);
  } else {
    draw_passage(canvas, room, page);
    tasks.note_passage_shown();
  }
  return false;
}

}  // namespace capnolab
