#include "ui/console/views/drill_view.hpp"

#include "core/error.hpp"

namespace capnolab {
namespace {

// The study's letters were black on light grey.
constexpr Colour paper = rgb(0xD3D3D3);
constexpr Colour black = rgb(0x000000);

void take_drill_keys(const Presses& presses, TaskPart part, Performance& round, RunTime now) {
  std::string keys = presses.struck;
  for (const std::size_t button : presses.stick_buttons)
    keys += part == TaskPart::breath_count ? ' ' : button == 0 ? 'q' : button == 1 ? 'w' : '-';
  for (const char struck : keys) {
    const int key = std::tolower(struck);
    if (part == TaskPart::breath_count ? key == ' ' : key == 'q' || key == 'w')
      round.press(part, key == 'w', now);
  }
}

void draw_fixation(const Canvas& canvas, Point at, Colour ink) {
  canvas.line({at.x - 10, at.y}, {at.x + 10, at.y}, ink, 2);
  canvas.line({at.x, at.y - 10}, {at.x, at.y + 10}, ink, 2);
}

void draw_answers(Canvas& canvas, Box box, std::optional<bool> given) {
  box = box.inset(box.w / 2 - 150, 0);
  for (const bool yes : {false, true}) {
    const Box key = yes ? box.cut_right(120) : box.cut_left(120);
    canvas.fill(key, given == yes ? colour::action : colour::raised, 4);
    canvas.text(key, yes ? "W   yes" : "Q   no", Font::strong, colour::text, Align::centre);
  }
}

}  // namespace

/// In the pause before it, so that reading it does not delay it.
bool DrillView::load_next_picture(const Drill& drill, const Round& round, Duration elapsed) {
  // The task's time can step back a little, which must not bring the last picture up again.
  const auto next =
      std::ranges::find_if(round.trials(), [&](const Trial& trial) { return elapsed < trial.end + 200ms; });
  if (next != round.trials().end() &&
      std::exchange(loaded_, drill.folder / next->text) != drill.folder / next->text) {
    try {
      texture_.emplace(read_picture(loaded_));
    } catch (const InputError&) {
      texture_.reset();
    }
  }
  return texture_.has_value();
}

void DrillView::draw_picture(Canvas& canvas, Box box, const Drill& drill, const Performance& round) const {
  if (const Trial* trial = round.showing(TaskPart::picture); trial != nullptr && texture_) {
    texture_->draw(canvas, box);
    return canvas.note(box, trial->text, false);
  }
  const auto verdict = drill.feedback ? round.feedback() : std::nullopt;
  if (!verdict) return draw_fixation(canvas, box.centre(), colour::text);
  canvas.text(box, std::array{"Right", "Wrong", "Too slow"}.at(static_cast<std::size_t>(*verdict)),
              Font::large, verdict == Feedback::right ? colour::good : colour::text, Align::centre);
}

void DrillView::play(Canvas& canvas, Box box, const Presses& presses, const Drill& drill, Performance& round,
                     Duration elapsed, RunTime now) {
  take_drill_keys(presses, drill.part, round, now);
  if (drill.part == TaskPart::picture && !load_next_picture(drill, round.task(), elapsed)) {
    // A trial that is not brought up is neither recorded nor scored.
    canvas.text(box, "A picture cannot be read on this computer. Please tell the staff.", Font::title,
                colour::text, Align::centre);
    return;
  }
  round.advance(elapsed, now, {});
  const Box foot = box.cut_bottom(36, 12);
  if (drill.part == TaskPart::breath_count) {
    draw_fixation(canvas, box.centre(), colour::text);
    if (round.has_just_pressed())
      canvas.text(foot, "Start again at 1.", Font::title, colour::dim, Align::centre);
    return;
  }
  draw_answers(canvas, foot, round.given(drill.part));
  if (drill.part == TaskPart::picture) return draw_picture(canvas, box, drill, round);
  canvas.fill(box, paper, 6);
  if (const Trial* trial = round.showing(drill.part);
      trial != nullptr && round.elapsed() - trial->onset < letter_shown_for)
    canvas.text(box, trial->text, Font::large, black, Align::centre);
}

}  // namespace capnolab
