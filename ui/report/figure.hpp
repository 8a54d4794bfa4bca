#pragma once

#include <string>
#include <vector>

#include "ui/report/html.hpp"

namespace capnolab {

/// A chart in SVG. It keeps each pixel's extremes, so its size does not grow with what is put into it.
class Figure {
 public:
  enum class Shade { accepted, rejected, exposure };

  /// `clock` labels x, in seconds, as minutes and seconds.
  Figure(std::string title, double from, double to, bool clock, double height = 130);

  /// The next sample of the line. A missing one breaks it.
  void add(double x, double y);
  void shade(double from, double to, Shade shade);
  void limit(double y) { limits_.push_back(y); }
  /// An upright line.
  void moment(double x);
  /// Words at the foot of a stretch, if they fit there.
  void caption(double from, double to, const std::string& words);
  /// A point with an error bar, which may be missing. Each series has a symbol of its own.
  void point(double x, double y, double error, std::size_t series);
  static std::string symbol_of(std::size_t series);
  /// Names a place on the x axis.
  void label(double x, const std::string& words);
  /// Makes the y axis reach at least this far.
  void include(double y);

  Html svg() const;

 private:
  struct Column {
    double x;
    double first;
    double least;
    double most;
    double last;
    bool joined;
  };
  struct Marker {
    double x;
    double y;
    double error;
    std::size_t series;
  };

  double pixel(double x) const;
  std::string time_axis() const;

  std::string title_;
  double from_;
  double to_;
  bool clock_;
  double height_;
  double least_ = 1e300;
  double most_ = -1e300;
  bool broken_ = true;
  std::vector<Column> columns_;
  std::vector<Marker> markers_;
  std::vector<double> limits_;
  std::string shades_;
  std::string overlays_;
};

}  // namespace capnolab
