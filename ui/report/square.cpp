#include "ui/report/square.hpp"

#include <fmt/core.h>

namespace capnolab {

Square::Square(const std::string& title, const char* across)
    : svg_(fmt::format(
          R"(<svg class="half" viewBox="0 0 356 258" role="img" aria-label="{0}"><text class="title" x="40" y="12">{0}</text>)",
          Html(title).markup())) {
  words(x(0.5), 253, across, "middle");
}

void Square::words(double at_x, double at_y, const std::string& text, const char* anchor) {
  svg_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", at_x, at_y, anchor,
                      Html(text).markup());
}

void Square::path(const std::string& moves, const char* colour, double width, const char* dashes,
                  const char* fill) {
  svg_ += fmt::format(R"(<path d="{}" stroke="{}" stroke-width="{}" stroke-dasharray="{}" fill="{}"/>)",
                      moves, colour, width, dashes, fill);
}

void Square::rule(double share, const std::string& label) {
  path(fmt::format("M{} {:.1f}h200", x(0), y(share)), "#cfd6dd", 0.6);
  words(x(0) - 6, y(share) + 4, label, "end");
}

}  // namespace capnolab
