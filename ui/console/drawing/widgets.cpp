#include "ui/console/drawing/widgets.hpp"

#include <fmt/core.h>
#include <imgui.h>
#include <imgui_stdlib.h>

#include <map>

namespace capnolab {
namespace {

void place(const Canvas& canvas, Box box) {
  ImGui::SetCursorScreenPos({box.x * canvas.scale(), box.y * canvas.scale()});
}

ImVec2 size_of(const Canvas& canvas, Box box) {
  return {std::max(1.0F, box.w * canvas.scale()), std::max(1.0F, box.h * canvas.scale())};
}

bool hit(Canvas& canvas, Box box, std::string_view name) {
  place(canvas, box);
  ImGui::PushID(static_cast<int>(box.y) * 4096 + static_cast<int>(box.x));
  const bool pressed = ImGui::InvisibleButton(std::string(name).c_str(), size_of(canvas, box));
  ImGui::PopID();
  canvas.note(box, name, true);
  return pressed;
}

}  // namespace

bool button(Canvas& canvas, Box box, std::string_view label, bool enabled, Look look) {
  const bool pressed = enabled && hit(canvas, box, label);
  if (look != Look::quiet)
    canvas.fill(box,
                !enabled                ? faded(colour::raised, 110)
                : look == Look::primary ? colour::action
                                        : colour::raised,
                5);
  if (look == Look::chosen) canvas.outline(box, colour::text, 5, 1.5F);
  if (enabled && ImGui::IsItemHovered()) canvas.fill(box, faded(colour::text, 28), 5);
  const Colour ink = !enabled ? faded(colour::dim, 130) : look == Look::quiet ? colour::dim : colour::text;
  canvas.text(box.inset(4, 0), label, look == Look::plain || look == Look::quiet ? Font::body : Font::strong,
              ink, Align::centre);
  return pressed;
}

bool clickable(Canvas& canvas, Box box, std::string_view name, bool chosen) {
  const bool pressed = hit(canvas, box, name);
  if (chosen || ImGui::IsItemHovered()) canvas.fill(box, colour::raised, 4);
  if (chosen) canvas.fill({box.x, box.y + 3, 3, box.h - 6}, colour::text);
  return pressed;
}

bool text_field(Canvas& canvas, Box box, const char* name, std::string& text, const char* hint, bool focus) {
  place(canvas, box);
  ImGui::SetNextItemWidth(box.w * canvas.scale());
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding,
                      {8 * canvas.scale(), (box.h * canvas.scale() - ImGui::GetFontSize()) / 2});
  if (focus) ImGui::SetKeyboardFocusHere();
  ImGui::InputTextWithHint(fmt::format("##{}", name).c_str(), hint, &text);
  const bool entered = ImGui::IsItemDeactivated() && ImGui::IsKeyPressed(ImGui::GetKeyIndex(ImGuiKey_Enter));
  ImGui::PopStyleVar();
  canvas.note(box, name, true);
  return entered;
}

Box panel(Canvas& canvas, Box box, std::string_view heading) {
  canvas.fill(box, colour::panel, 6);
  Box inside = box.inset(12, 8);
  if (!heading.empty()) canvas.text(inside.cut_top(20, 4), heading, Font::small, colour::dim);
  return inside;
}

void scrolling(Canvas& canvas, Box box, const char* name, const std::function<float(Box)>& draw, bool wheel) {
  place(canvas, box);
  if (ImGui::BeginChild(name, size_of(canvas, box), false, wheel ? 0 : ImGuiWindowFlags_NoScrollWithMouse)) {
    const float width = ImGui::GetScrollMaxY() > 0 ? box.w - 16 : box.w;
    const float height = draw({box.x, box.y - ImGui::GetScrollY() / canvas.scale(), width, box.h});
    ImGui::SetCursorPos({0, std::max(0.0F, height * canvas.scale() - 2)});
  }
  ImGui::EndChild();
}

void overlay(Canvas& canvas, Box box, const char* name, const std::function<void()>& draw) {
  ImGui::SetNextWindowPos({box.x * canvas.scale(), box.y * canvas.scale()});
  ImGui::SetNextWindowSize(size_of(canvas, box));
  ImGui::Begin(name, nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoBackground |
                   ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::GetWindowDrawList()->PushClipRectFullScreen();
  draw();
  ImGui::GetWindowDrawList()->PopClipRect();
  ImGui::End();
}

bool is_on_screen(const Canvas& canvas, Box box) {
  return box.bottom() * canvas.scale() >= canvas.list().GetClipRectMin().y &&
         box.y * canvas.scale() <= canvas.list().GetClipRectMax().y;
}

float badge(Canvas& canvas, Box box, std::string_view words, Colour ground, Colour ink) {
  const Box pill{box.x, box.centre().y - 12, canvas.width_of(words, Font::strong) + 18, 24};
  canvas.fill(pill, ground, 4);
  canvas.text(pill, words, Font::strong, ink, Align::centre);
  return pill.w;
}

Colour ink_of(Sign which) {
  return std::array{colour::good, colour::dim, colour::medium, colour::high_text}.at(
      static_cast<std::size_t>(which));
}

Sign sign_of(CheckState state) {
  return std::array{Sign::good, Sign::caution, Sign::waiting, Sign::bad}.at(static_cast<std::size_t>(state));
}

void sign(const Canvas& canvas, Box box, Sign which) {
  const float r = std::min(box.w, box.h) * 0.3F;
  const auto at = [centre = box.centre(), r](float x, float y) {
    return Point{centre.x + x * r, centre.y + y * r};
  };
  const Colour ink = ink_of(which);
  const float thickness = std::max(1.8F, r / 3.5F);
  if (which == Sign::good) {
    canvas.line(at(-1, 0), at(-0.3F, 0.75F), ink, thickness);
    canvas.line(at(-0.3F, 0.75F), at(1, -0.8F), ink, thickness);
  } else if (which == Sign::bad) {
    canvas.line(at(-0.85F, -0.85F), at(0.85F, 0.85F), ink, thickness);
    canvas.line(at(0.85F, -0.85F), at(-0.85F, 0.85F), ink, thickness);
  } else if (which == Sign::caution) {
    canvas.triangle(at(0, -1.1F), at(1.15F, 0.95F), at(-1.15F, 0.95F), ink);
  } else {
    for (const float x : {-0.85F, 0.0F, 0.85F}) canvas.disc(at(x, 0), r / 4, ink);
  }
}

float signed_line(Canvas& canvas, Box box, Sign which, std::string_view words) {
  sign(canvas, {box.x, box.y, 18, 18}, which);
  box.cut_left(24);
  return canvas.paragraph(box, words, Font::body,
                          which == Sign::good || which == Sign::waiting ? colour::text : ink_of(which)) +
         6;
}

Colour colour_of(Priority priority) {
  return std::array{colour::low, colour::medium, colour::high}.at(static_cast<std::size_t>(priority));
}

std::string marks_of(Priority priority) {
  std::string marks(static_cast<std::size_t>(priority) + 1, '!');
  return marks;
}

std::string figure(double value, std::string_view unit) {
  if (std::isnan(value)) return "– –";
  const bool whole = unit.empty() || unit == "bpm" || unit == "dBFS" || std::abs(value) >= 1000 ||
                     (unit == "%" && value >= 50 && value == std::round(value));
  const int decimals = whole ? 0 : unit == "L" || unit == "kPa" || unit == "V" || unit == "mV" ? 2 : 1;
  return fmt::format("{:.{}f}", std::abs(value) * std::pow(10, decimals) <= 0.5 ? 0 : value, decimals);
}

}  // namespace capnolab
