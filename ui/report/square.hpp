#pragma once

#include "ui/report/html.hpp"

namespace capnolab {

/// A square plot of 200, with room round it for the labels. Shares run from 0 to 1, and upwards.
class Square {
 public:
  Square(const std::string& title, const char* across);

  static double x(double share) { return 40 + 200 * share; }
  static double y(double share) { return 222 - 200 * share; }

  void words(double at_x, double at_y, const std::string& text, const char* anchor);
  void path(const std::string& moves, const char* colour, double width, const char* dashes = "none",
            const char* fill = "none");
  void rule(double share, const std::string& label);

  Html html() const { return Html::trusted(svg_ + "</svg>"); }

 private:
  std::string svg_;
};

}  // namespace capnolab
