#include "ui/console/views/pain_form.hpp"

#include <algorithm>

#include "core/bus/pain_report.hpp"
#include "ui/console/drawing/widgets.hpp"

namespace capnolab {
namespace {

/// On a figure 100 wide and 200 tall. One with a side stands for its mirror image too.
struct Patch {
  const char* front;
  const char* back;
  Box box;
  bool sided;
};

constexpr auto patches = std::to_array<Patch>({
    {"head", "head", {38, 0, 24, 26}, false},
    {"neck", "neck", {42, 27, 16, 10}, false},
    {"chest", "upper-back", {31, 38, 38, 29}, false},
    {"abdomen", "lower-back", {31, 68, 38, 25}, false},
    {"shoulder", "shoulder", {14, 38, 16, 16}, true},
    {"arm", "arm", {13, 55, 15, 43}, true},
    {"hand", "hand", {10, 99, 17, 18}, true},
    {"hip", "hip", {31, 94, 18.5F, 20}, true},
    {"leg", "leg", {31, 115, 17, 68}, true},
    {"foot", "foot", {25, 184, 23, 14}, true},
});

std::string words_for(std::string region) {
  std::replace(region.begin(), region.end(), '-', ' ');
  return region;
}

}  // namespace

void PainForm::watch(const Session& session) {
  const auto heard = session.view().readings.find(pain_alert_stream);
  const bool alert = heard != session.view().readings.end() && heard->second.value > 0;
  if (!std::exchange(alert_, alert) && alert) open();
}

void PainForm::draw_body(Canvas& canvas, Box box, bool front) {
  const Box caption = box.cut_bottom(24, 4);
  canvas.text(caption, front ? "Front" : "Back", Font::strong, colour::dim, Align::centre);
  canvas.text(caption, front ? "Right" : "Left", Font::body, colour::dim);
  canvas.text(caption, front ? "Left" : "Right", Font::body, colour::dim, Align::right);
  const float scale = std::min(box.w / 100, box.h / 200);
  const Point origin{box.centre().x - 50 * scale, box.bottom() - 200 * scale};
  for (const Patch& patch : patches) {
    for (const bool mirrored : {false, true}) {
      if (mirrored && !patch.sided) continue;
      // Seen from the front, the person's right is on the left.
      const std::string region = std::string(!patch.sided        ? ""
                                             : mirrored == front ? "left-"
                                                                 : "right-") +
                                 (front ? patch.front : patch.back);
      const Box shape{origin.x + (mirrored ? 100 - patch.box.right() : patch.box.x) * scale,
                      origin.y + patch.box.y * scale, patch.box.w * scale, patch.box.h * scale};
      if (clickable(canvas, shape, words_for(region) + (front ? "" : ", from behind"), false))
        answers_.region = region;
      canvas.fill(shape,
                  region == answers_.region  ? colour::action
                  : canvas.pointer_in(shape) ? colour::dim
                                             : rgb(0x465464),
                  (region == "head" ? 11 : 5) * scale);
    }
  }
}

void PainForm::draw(Canvas& canvas, Box room, Session& session) {
  Box map = room.cut_left(room.w * 0.42F, 40);
  canvas.text(map.cut_top(34, 8),
              answers_.region.empty() ? "Where does it hurt?" : "Where: " + words_for(answers_.region),
              Font::title);
  draw_body(canvas, map.cut_left(map.w / 2 - 10, 20), true);
  draw_body(canvas, map, false);

  const auto look = [](bool chosen) { return chosen ? Look::primary : Look::plain; };
  canvas.text(room.cut_top(34, 8), "How much? 0 is none, and 10 the worst you can imagine.", Font::title);
  Box row = room.cut_top(50, 24);
  for (int level = 0; level <= worst_pain; ++level) {
    if (button(canvas, row.cut_left((room.w + 4) / (worst_pain + 1) - 4, 4), std::to_string(level), true,
               look(answers_.intensity == level)))
      answers_.intensity = level;
  }
  canvas.text(room.cut_top(34, 8), "What kind of pain is it?", Font::title);
  row = room.cut_top(50, 24);
  for (const char* quality : pain_qualities) {
    if (button(canvas, row.cut_left((room.w + 4) / pain_qualities.size() - 4, 4), title_of(quality), true,
               look(answers_.quality == quality)))
      answers_.quality = quality;
  }
  canvas.text(room.cut_top(34, 8), "What caused it?", Font::title);
  text_field(canvas, room.cut_top(38, 32), "cause", answers_.cause, "If you can type");

  row = room.cut_top(50);
  const bool complete = !answers_.region.empty() && answers_.intensity && !answers_.quality.empty();
  const bool sent =
      button(canvas, row.cut_left(170, 12), "Send", complete && session.may_steer(), Look::primary);
  const bool painless = button(canvas, row.cut_left(170, 12), "Nothing hurts", session.may_steer());
  if (sent)
    session.send({.command = Command::pain,
                  .name = answers_.region,
                  .text = answers_.cause,
                  .value = answers_.intensity.value_or(0),
                  .quality = answers_.quality});
  if (painless) session.send({.command = Command::pain, .name = "none"});
  if (!button(canvas, row.cut_left(130), "Not now", true, Look::quiet) && !sent && !painless) return;
  open_ = false;
  answers_ = {};
}

}  // namespace capnolab
