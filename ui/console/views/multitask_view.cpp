#include "ui/console/views/multitask_view.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace capnolab {
namespace {

/// Two for each part after tracking: all under the left hand, so that the right is free for the mouse.
constexpr std::string_view answer_keys = "QWASZX";

void take_keys(const Presses& presses, Performance& round, RunTime now) {
  std::vector<std::size_t> keys = presses.stick_buttons;
  for (const char letter : presses.struck)
    keys.push_back(answer_keys.find(static_cast<char>(std::toupper(letter))));
  for (const std::size_t key : keys) {
    if (key < answer_keys.size()) round.press(static_cast<TaskPart>(1 + key / 2), key % 2 == 1, now);
  }
}

FieldPoint pointer_in_field(const Presses& presses, Box field) {
  if (presses.stick) return {presses.stick->x, presses.stick->y};
  const auto along = [&](float place, float centre) {
    return std::clamp(2.0 * (place - centre) / field.w, -1.0, 1.0);
  };
  return {along(presses.pointer.x, field.centre().x), along(presses.pointer.y, field.centre().y)};
}

void draw_field(Canvas& canvas, Box field, FieldPoint target, FieldPoint pointer) {
  canvas.fill(field, colour::panel, 6);
  canvas.text(Box(field).inset(12, 8).cut_top(24), "Keep the cross on the disc", Font::strong, colour::dim);
  const auto place = [&](FieldPoint point) {
    return Point{field.centre().x + static_cast<float>(point.x) * field.w / 2,
                 field.centre().y + static_cast<float>(point.y) * field.h / 2};
  };
  const Point disc = place(target);
  canvas.disc(disc, 20, colour::action);
  canvas.note({disc.x - 20, disc.y - 20, 40, 40}, "target", false);
  const Point cross = place(pointer);
  canvas.line({cross.x - 14, cross.y}, {cross.x + 14, cross.y}, colour::text, 2.5F);
  canvas.line({cross.x, cross.y - 14}, {cross.x, cross.y + 14}, colour::text, 2.5F);
  canvas.note({cross.x - 14, cross.y - 14, 28, 28}, "pointer", false);
}

void draw_mannequin(Canvas& canvas, Box box, const Trial& trial) {
  const Mannequin& figure = trial.mannequin;
  const float unit = std::min(box.h, 300.0F) / (figure.upside_down ? -11.0F : 11.0F);
  // Turned as a whole, so that upside down it is not also mirrored.
  const auto at = [&](float x, float y) {
    return Point{box.centre().x + x * unit, box.centre().y + y * unit};
  };
  const float size = std::abs(unit);
  for (const float side : {-1.0F, 1.0F}) {
    canvas.line(at(0.6F * side, 1.5F), at(1.2F * side, 5.3F), colour::trace, 0.9F * size);
    canvas.line(at(side, -1.4F), at(3.6F * side, 0.2F), colour::trace, 0.7F * size);
  }
  canvas.line(at(0, -1.9F), at(0, 2), colour::trace, 2.4F * size);
  canvas.disc(at(0, -3.6F), 1.7F * size, figure.faces_away ? colour::dim : colour::trace);
  if (!figure.faces_away) {
    for (const float side : {-1.0F, 1.0F}) canvas.disc(at(0.6F * side, -4), 0.27F * size, colour::ground);
    canvas.line(at(-0.7F, -2.9F), at(0.7F, -2.9F), colour::ground, 0.25F * size);
    for (const float button : {-1.0F, 0.0F, 1.0F}) canvas.disc(at(0, button), 0.22F * size, colour::ground);
  }
  // Seen from behind, its right hand is on our right.
  const Point ball = at(figure.in_right_hand == figure.faces_away ? 4.2F : -4.2F, 0.5F);
  canvas.disc(ball, size, colour::action);
  canvas.note({ball.x - size, ball.y - size, 2 * size, 2 * size}, trial.text, false);
}

void draw_question(Canvas& canvas, Box box, const Performance& round, TaskPart part) {
  constexpr std::array questions{"", "Was it one of the letters?", "Is the sum right?",
                                 "Which of its hands holds the ball?"};
  const auto index = static_cast<std::size_t>(part);
  const Trial* trial = round.showing(part);
  const bool learning = trial != nullptr && !trial->answer;
  canvas.fill(box, learning ? colour::raised : colour::panel, 6);
  Box inside = box.inset(12, 8);
  canvas.text(inside.cut_top(24), learning ? "Learn these letters" : questions.at(index), Font::strong,
              learning ? colour::text : colour::dim);
  Box keys = inside.cut_bottom(28, 4);
  for (const bool right : {false, true}) {
    if (learning) break;
    const Box key = right ? keys.cut_right(110) : keys.cut_left(110);
    canvas.fill(key, round.given(part) == right ? colour::action : colour::raised, 4);
    canvas.text(key,
                fmt::format("{}   {}", answer_keys.at(2 * index - (right ? 1 : 2)), answer_word(part, right)),
                Font::strong, colour::text, Align::centre);
  }
  if (trial == nullptr || round.given(part)) return;
  if (part == TaskPart::mannequin) return draw_mannequin(canvas, inside, *trial);
  canvas.text(inside, trial->text, Font::large, colour::text, Align::centre);
}

}  // namespace

void play_multitask(Canvas& canvas, Box box, const Presses& presses, Performance& round, Duration elapsed,
                    RunTime now) {
  std::vector<TaskPart> questions = round.task().parts();
  const bool tracks = std::erase(questions, TaskPart::tracking) > 0;
  const float side = std::min(box.h, box.w * 0.6F);
  box = box.inset(std::max(0.0F, box.w - (tracks ? side : 0) - (questions.empty() ? 0 : 460)) / 2,
                  (box.h - side) / 2);
  const Box field = tracks ? box.cut_right(side, 12) : box;
  const FieldPoint pointer = pointer_in_field(presses, field);
  take_keys(presses, round, now);
  round.advance(elapsed, now, pointer);
  if (tracks) draw_field(canvas, field, round.target(), pointer);

  const auto weight = [](TaskPart part) { return part == TaskPart::mannequin ? 1.8F : 1.0F; };
  float total = 0;
  for (const TaskPart part : questions) total += weight(part);
  const float room = box.h - 12 * (static_cast<float>(questions.size()) - 1);
  for (const TaskPart part : questions)
    draw_question(canvas, box.cut_top(room * weight(part) / total, 12), round, part);
}

}  // namespace capnolab
