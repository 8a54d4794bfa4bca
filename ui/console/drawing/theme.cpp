#include "ui/console/drawing/theme.hpp"

#include <imgui.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <stdexcept>

#include "ui/console/drawing/canvas.hpp"

namespace capnolab {
namespace {

// Latin, Greek, Cyrillic, punctuation and the signs of comparison.
constexpr std::array<ImWchar, 15> letters{0x20,   0x17F,  0x384,  0x3CE,  0x400, 0x45F, 0x2010, 0x2026,
                                          0x2212, 0x2212, 0x2264, 0x2265, 0x218, 0x21B, 0};
constexpr std::array<ImWchar, 7> figures{0x20, 0x3A, 0x3F, 0x3F, 0x2013, 0x2026, 0};

struct Face {
  const char* weight;
  float size;
  const ImWchar* glyphs;
};
constexpr std::array<Face, 7> faces{{{"Regular", 15, letters.data()},
                                     {"Regular", 17, letters.data()},
                                     {"SemiBold", 17, letters.data()},
                                     {"SemiBold", 24, letters.data()},
                                     {"SemiBold", 48, letters.data()},
                                     {"Regular", 34, letters.data()},
                                     {"SemiBold", 108, figures.data()}}};

/// Digits of one width, so that a changing number does not jitter.
void align_digits(ImFont& font) {
  const float width = font.FindGlyph('0')->AdvanceX;
  for (ImFontGlyph& glyph : font.Glyphs) {
    if (glyph.Codepoint < '0' || glyph.Codepoint > '9') continue;
    const float shift = std::round((width - glyph.AdvanceX) / 2);
    glyph.X0 += shift;
    glyph.X1 += shift;
    glyph.AdvanceX = width;
  }
  font.BuildLookupTable();
}

void set_style(float scale) {
  ImGuiStyle style;
  style.WindowPadding = {10, 8};
  style.FramePadding = {8, 6};
  style.FrameRounding = style.PopupRounding = style.ScrollbarRounding = 4;
  style.WindowBorderSize = style.ChildBorderSize = 0;
  style.ScrollbarSize = 12;
  style.ScaleAllSizes(scale);
  const auto set = [&](ImGuiCol part, Colour value) {
    style.Colors[part] = ImGui::ColorConvertU32ToFloat4(value);
  };
  set(ImGuiCol_Text, colour::text);
  set(ImGuiCol_TextDisabled, faded(colour::dim, 170));
  set(ImGuiCol_FrameBg, colour::raised);
  set(ImGuiCol_PopupBg, colour::raised);
  set(ImGuiCol_ScrollbarBg, 0);
  set(ImGuiCol_ScrollbarGrab, faded(colour::dim, 110));
  ImGui::GetStyle() = style;
}

}  // namespace

std::vector<ImFont*> apply_theme(float scale) {
  set_style(scale);
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = nullptr;
  io.Fonts->Clear();
  std::vector<ImFont*> fonts;
  for (const Face& face : faces) {
    const std::string file = std::string("/usr/share/fonts/opentype/inter/Inter-") + face.weight + ".otf";
    if (!std::filesystem::exists(file))
      throw std::runtime_error(file + " is missing; install the package fonts-inter");
    ImFontConfig config;
    config.OversampleH = face.size * scale > 30 ? 1 : 2;
    config.PixelSnapH = config.OversampleH == 1;
    fonts.push_back(
        io.Fonts->AddFontFromFileTTF(file.c_str(), std::round(face.size * scale), &config, face.glyphs));
  }
  io.Fonts->Build();
  for (ImFont* font : fonts) align_digits(*font);
  io.FontDefault = fonts.at(static_cast<std::size_t>(Font::body));
  return fonts;
}

}  // namespace capnolab
