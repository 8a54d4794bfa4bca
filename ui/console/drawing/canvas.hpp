#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct ImFont;
struct ImDrawList;

// The console is laid out in points: a window is at least 1366 by 768 of them, whatever its pixels.
namespace capnolab {

using Colour = std::uint32_t;

constexpr Colour rgb(std::uint32_t hex, std::uint32_t alpha = 255) {
  return alpha << 24U | (hex & 0xFFU) << 16U | (hex & 0xFF00U) | hex >> 16U;
}
constexpr Colour faded(Colour colour, std::uint32_t alpha) { return (colour & 0xFFFFFFU) | alpha << 24U; }

/// Red, yellow and cyan belong to the three alarm priorities, and to nothing else.
namespace colour {
inline constexpr Colour ground = rgb(0x0B0F14);
inline constexpr Colour panel = rgb(0x151B23);
inline constexpr Colour raised = rgb(0x27313D);
inline constexpr Colour line = rgb(0x2B3542);
inline constexpr Colour text = rgb(0xE8EDF2);
inline constexpr Colour dim = rgb(0x97A3B1);
inline constexpr Colour trace = rgb(0xC9D6E4);
inline constexpr Colour action = rgb(0x2F66C4);
inline constexpr Colour gas = rgb(0xA48BEA);
inline constexpr Colour good = rgb(0x62C98D);
inline constexpr Colour high = rgb(0xD3262B);
inline constexpr Colour high_text = rgb(0xFF7B7B);
inline constexpr Colour medium = rgb(0xF4C430);
inline constexpr Colour low = rgb(0x5FD0E0);
}  // namespace colour

enum class Font { small, body, strong, title, large, reading, huge };
enum class Align { left, centre, right };

struct Point {
  float x = 0;
  float y = 0;
};

struct Box {
  float x = 0;
  float y = 0;
  float w = 0;
  float h = 0;

  float right() const { return x + w; }
  float bottom() const { return y + h; }
  Point centre() const { return {x + w / 2, y + h / 2}; }
  bool holds(Point point) const {
    return point.x >= x && point.x < right() && point.y >= y && point.y < bottom();
  }
  Box inset(float dx, float dy) const { return {x + dx, y + dy, w - 2 * dx, h - 2 * dy}; }
  /// Each takes a strip off one side, with a gap after it, and returns the strip.
  Box cut_top(float size, float gap = 0);
  Box cut_bottom(float size, float gap = 0);
  Box cut_left(float size, float gap = 0);
  Box cut_right(float size, float gap = 0);
};

/// Something on show, in pixels, for programs that drive the window.
struct ShownItem {
  std::string text;
  bool control = false;
  bool shortened = false;
  int x = 0;
  int y = 0;

  static void fields(auto& self, auto&& field) {
    field("text", self.text);
    field("control", self.control);
    field("shortened", self.shortened);
    field("x", self.x);
    field("y", self.y);
  }
};

/// Draws in points on Dear ImGui's current window.
class Canvas {
 public:
  /// Rebuilds the fonts and the style if the scale has changed, and says whether it had. Not within a frame.
  bool set_scale(float pixels_per_point);
  float scale() const { return scale_; }

  /// Returns the whole window.
  Box begin_frame();
  void end_frame();
  const std::vector<ShownItem>& shown() const { return shown_; }

  void fill(Box box, Colour colour, float rounding = 0) const;
  void outline(Box box, Colour colour, float rounding = 0, float thickness = 1) const;
  void line(Point from, Point to, Colour colour, float thickness = 1) const;
  void triangle(Point a, Point b, Point c, Colour colour) const;
  void disc(Point centre, float radius, Colour colour) const;

  /// One line, centred in height. What does not fit is shortened, and shown whole under the pointer.
  /// Returns the width taken.
  float text(Box box, std::string_view words, Font font = Font::body, Colour colour = colour::text,
             Align align = Align::left);
  /// Folded, from the top. Returns the height taken.
  float paragraph(Box box, std::string_view words, Font font = Font::body, Colour colour = colour::text);
  float width_of(std::string_view words, Font font) const;
  float height_of(std::string_view words, Font font, float width) const;

  /// Where the pointer is, if it is over `box` and nothing covers it.
  std::optional<Point> pointer_in(Box box) const;
  void note(Box box, std::string_view words, bool control, bool shortened = false);
  ImDrawList& list() const;

 private:
  ImFont& font(Font which) const { return *fonts_.at(static_cast<std::size_t>(which)); }

  float scale_ = 0;
  std::vector<ImFont*> fonts_;
  std::vector<ShownItem> shown_;
};

}  // namespace capnolab
