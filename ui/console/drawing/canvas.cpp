#include "ui/console/drawing/canvas.hpp"

#include <imgui.h>

#include <cfloat>
#include <cmath>

#include "ui/console/drawing/theme.hpp"

namespace capnolab {

Box Box::cut_top(float size, float gap) {
  const Box strip{x, y, w, size};
  *this = {x, y + size + gap, w, h - size - gap};
  return strip;
}

Box Box::cut_bottom(float size, float gap) {
  h -= size + gap;
  return {x, bottom() + gap, w, size};
}

Box Box::cut_left(float size, float gap) {
  const Box strip{x, y, size, h};
  *this = {x + size + gap, y, w - size - gap, h};
  return strip;
}

Box Box::cut_right(float size, float gap) {
  w -= size + gap;
  return {right() + gap, y, size, h};
}

bool Canvas::set_scale(float pixels_per_point) {
  if (pixels_per_point == scale_) return false;
  scale_ = pixels_per_point;
  fonts_ = apply_theme(scale_);
  return true;
}

Box Canvas::begin_frame() {
  ImGui::NewFrame();
  shown_.clear();
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({0, 0});
  ImGui::SetNextWindowSize(size);
  ImGui::Begin("console", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoScrollWithMouse |
                   ImGuiWindowFlags_NoBringToFrontOnFocus | ImGuiWindowFlags_NoBackground);
  return {0, 0, size.x / scale_, size.y / scale_};
}

void Canvas::end_frame() {
  ImGui::End();
  ImGui::Render();
}

ImDrawList& Canvas::list() const { return *ImGui::GetWindowDrawList(); }

void Canvas::fill(Box box, Colour colour, float rounding) const {
  const auto pixel = [&](float points) { return std::round(points * scale_); };
  list().AddRectFilled(
      {pixel(box.x), pixel(box.y)},
      {std::max(pixel(box.right()), pixel(box.x) + 1), std::max(pixel(box.bottom()), pixel(box.y) + 1)},
      colour, rounding * scale_);
}

void Canvas::outline(Box box, Colour colour, float rounding, float thickness) const {
  list().AddRect({box.x * scale_, box.y * scale_}, {box.right() * scale_, box.bottom() * scale_}, colour,
                 rounding * scale_, 0, thickness * scale_);
}

void Canvas::line(Point from, Point to, Colour colour, float thickness) const {
  list().AddLine({from.x * scale_, from.y * scale_}, {to.x * scale_, to.y * scale_}, colour,
                 thickness * scale_);
}

void Canvas::triangle(Point a, Point b, Point c, Colour colour) const {
  list().AddTriangleFilled({a.x * scale_, a.y * scale_}, {b.x * scale_, b.y * scale_},
                           {c.x * scale_, c.y * scale_}, colour);
}

void Canvas::disc(Point centre, float radius, Colour colour) const {
  list().AddCircleFilled({centre.x * scale_, centre.y * scale_}, radius * scale_, colour);
}

float Canvas::width_of(std::string_view words, Font which) const {
  if (words.empty()) return 0;
  return font(which)
             .CalcTextSizeA(font(which).FontSize, FLT_MAX, 0, words.data(), words.data() + words.size())
             .x /
         scale_;
}

float Canvas::height_of(std::string_view words, Font which, float width) const {
  if (words.empty()) return 0;
  return font(which)
             .CalcTextSizeA(font(which).FontSize, FLT_MAX, width * scale_, words.data(),
                            words.data() + words.size())
             .y /
         scale_;
}

float Canvas::text(Box box, std::string_view words, Font which, Colour colour, Align align) {
  if (words.empty()) return 0;
  const ImFont& face = font(which);
  std::string visible(words.substr(0, words.find('\n')));
  const bool shortened = visible.size() < words.size() || width_of(visible, which) > box.w + 1;
  if (shortened) {
    const char* rest = nullptr;
    face.CalcTextSizeA(face.FontSize, std::max(0.0F, box.w - width_of("…", which)) * scale_, 0,
                       visible.data(), nullptr, &rest);
    visible.resize(rest - visible.data());
    visible += "…";
    if (pointer_in(box)) {
      ImGui::BeginTooltip();
      ImGui::PushTextWrapPos(520 * scale_);
      ImGui::TextUnformatted(words.data(), words.data() + words.size());
      ImGui::PopTextWrapPos();
      ImGui::EndTooltip();
    }
  }
  const float width = width_of(visible, which);
  const float x =
      box.x + (align == Align::left ? 0 : (box.w - width) / (align == Align::centre ? 2.0F : 1.0F));
  list().AddText(&face, face.FontSize,
                 {std::round(x * scale_), std::round(box.centre().y * scale_ - face.FontSize / 2)}, colour,
                 visible.c_str());
  note({x, box.y, width, box.h}, words, false, shortened);
  return width;
}

float Canvas::paragraph(Box box, std::string_view words, Font which, Colour colour) {
  if (words.empty()) return 0;
  list().AddText(&font(which), font(which).FontSize, {std::round(box.x * scale_), std::round(box.y * scale_)},
                 colour, words.data(), words.data() + words.size(), box.w * scale_);
  box.h = height_of(words, which, box.w);
  note(box, words, false);
  return box.h;
}

std::optional<Point> Canvas::pointer_in(Box box) const {
  const ImVec2 mouse = ImGui::GetIO().MousePos;
  const Point point{mouse.x / scale_, mouse.y / scale_};
  const bool over =
      box.holds(point) && ImGui::IsWindowHovered(ImGuiHoveredFlags_AllowWhenBlockedByActiveItem);
  return over ? std::optional(point) : std::nullopt;
}

void Canvas::note(Box box, std::string_view words, bool control, bool shortened) {
  const ImVec2 centre{box.centre().x * scale_, box.centre().y * scale_};
  if (centre.y < list().GetClipRectMin().y || centre.y > list().GetClipRectMax().y) return;
  shown_.push_back(
      {std::string(words), control, shortened, static_cast<int>(centre.x), static_cast<int>(centre.y)});
}

}  // namespace capnolab
