#include "ui/report/figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "core/time.hpp"

namespace capnolab {
namespace {

constexpr double width = 720;
constexpr double left = 44;
constexpr double right = width - 14;
constexpr double top = 20;
constexpr double axis_height = 20;

}  // namespace

Figure::Figure(std::string title, double from, double to, bool clock, double height)
    : title_(std::move(title)), from_(from), to_(std::max(to, from + 1e-6)), clock_(clock), height_(height) {}

double Figure::pixel(double x) const {
  return left + std::clamp((x - from_) / (to_ - from_), 0.0, 1.0) * (right - left);
}

void Figure::include(double y) {
  if (!std::isfinite(y)) return;
  least_ = std::min(least_, y);
  most_ = std::max(most_, y);
}

void Figure::add(double x, double y) {
  if (!std::isfinite(y)) broken_ = true;
  if (!std::isfinite(y) || x < from_ || x > to_) return;
  include(y);
  // Half a pixel, since paper is finer than a screen.
  const double at = std::round(pixel(x) * 2) / 2;
  if (std::exchange(broken_, false) || columns_.empty()) {
    columns_.push_back({at, y, y, y, y, false});
  } else if (Column& column = columns_.back(); column.x == at) {
    column = {at, column.first, std::min(column.least, y), std::max(column.most, y), y, column.joined};
  } else {
    columns_.push_back({at, y, y, y, y, true});
  }
}

void Figure::shade(double from, double to, Shade shade) {
  if (to <= from_ || from >= to_) return;
  constexpr std::array fills{"#bfe5cc", "url(#hatch)", "#e4dcf6"};
  shades_ += fmt::format(R"(<rect x="{:.1f}" y="{}" width="{:.1f}" height="{}" fill="{}"/>)", pixel(from),
                         top, pixel(to) - pixel(from), height_ - top - axis_height,
                         fills.at(static_cast<std::size_t>(shade)));
}

void Figure::point(double x, double y, double error, std::size_t series) {
  for (const double reach : {y, y - error, y + error}) include(reach);
  markers_.push_back({x, y, error, series});
}

std::string Figure::symbol_of(std::size_t series) {
  constexpr std::array symbols{"●", "▲", "■", "◆", "▼"};
  return symbols.at(series % symbols.size());
}

void Figure::moment(double x) {
  overlays_ += fmt::format(R"(<path d="M{:.1f} {}V{}" stroke="#b3261e" stroke-width="1.4"/>)", pixel(x), top,
                           height_ - axis_height);
}

void Figure::caption(double from, double to, const std::string& words) {
  if (pixel(to) - pixel(from) < 6.5 * static_cast<double>(words.size())) return;
  shades_ += fmt::format(R"(<text x="{:.1f}" y="{}">{}</text>)", pixel(from) + 3, height_ - axis_height - 3,
                         Html(words).markup());
}

void Figure::label(double x, const std::string& words) {
  overlays_ += fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)", pixel(x), height_ - 5,
                           Html(words).markup());
}

std::string Figure::time_axis() const {
  double step = 86400;
  for (const double finer : {21600, 7200, 3600, 1800, 600, 300, 120, 60, 30, 10, 5, 2, 1}) {
    if ((to_ - from_) / finer <= 12) step = finer;
  }
  std::string labels;
  for (long tick = std::lround(std::ceil(from_ / step)); static_cast<double>(tick) * step <= to_; ++tick) {
    const double time = static_cast<double>(tick) * step;
    labels += fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)", pixel(time),
                          height_ - 5, format_duration(from_seconds(time)));
  }
  return labels;
}

Html Figure::svg() const {
  double least = least_ > most_ ? 0 : least_;
  double most = least_ > most_ ? 1 : most_;
  for (const double limit : limits_)
    std::tie(least, most) = std::pair(std::min(least, limit), std::max(most, limit));
  const double rough =
      (most > least ? std::max(most - least, std::abs(most) * 0.02) : std::max(std::abs(most) * 0.05, 0.1)) /
      (height_ > 150 ? 5 : 3);
  double step = std::pow(10, std::floor(std::log10(rough)));
  step *= rough > 5 * step ? 10 : rough > 2 * step ? 5 : rough > step ? 2 : 1;
  const double bottom = std::floor(least / step + 0.05);
  const double steps = std::max(1.0, std::ceil(most / step) - bottom);
  const auto y = [&](double value) {
    return height_ - axis_height - (value / step - bottom) / steps * (height_ - top - axis_height);
  };

  std::string svg = fmt::format(
      R"~(<svg viewBox="0 0 {0} {1}" role="img" aria-label="{2}"><defs><pattern id="hatch" width="4" height="4" patternUnits="userSpaceOnUse" )~"
      R"~(patternTransform="rotate(45)"><rect width="1.6" height="4" fill="#e08a8a"/></pattern></defs><text class="title" x="{3}" y="12">{2}</text>{4})~",
      width, height_, Html(title_).markup(), left, shades_);
  for (int line = 0; line <= static_cast<int>(steps); ++line) {
    const double value = (bottom + line) * step;
    svg += fmt::format(
        R"(<path d="M{0} {1:.1f}H{2}" stroke="#cfd6dd" stroke-width=".6"/><text x="{3}" y="{4:.1f}" text-anchor="end">{5:.5g}</text>)",
        left, y(value), right, left - 6, y(value) + 4, value + 0.0);
  }
  for (const double limit : limits_)
    svg += fmt::format(R"(<path d="M{} {:.1f}H{}" stroke="#b3261e" stroke-dasharray="5 4"/>)", left, y(limit),
                       right);
  if (clock_) svg += time_axis();
  svg +=
      R"(<path fill="none" stroke="#35506e" stroke-width=".8" stroke-linejoin="round" stroke-linecap="round" d=")";
  for (const Column& column : columns_) {
    svg += fmt::format("{}{} {:.1f}{}", column.joined ? 'L' : 'M', column.x, y(column.first),
                       column.joined ? "" : "h0");
    if (y(column.least) - y(column.most) > 0.2)
      svg += fmt::format("V{:.1f}V{:.1f}V{:.1f}", y(column.least), y(column.most), y(column.last));
  }
  svg += "\"/>";
  for (const Marker& marker : markers_) {
    const double x = pixel(marker.x);
    if (std::isfinite(marker.error)) {
      svg += fmt::format(R"(<path d="M{:.1f} {:.1f}h8m-4 0V{:.1f}m-4 0h8" fill="none" stroke="#18202a"/>)",
                         x - 4, y(marker.y - marker.error), y(marker.y + marker.error));
    }
    constexpr std::array shapes{"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m0-5 5 9h-10z",
                                "m-3.6-3.6h7.2v7.2h-7.2z", "m0-5 5 5-5 5-5-5z", "m0 5 5-9h-10z"};
    if (std::isfinite(marker.y))
      svg += fmt::format(R"(<path d="M{:.1f} {:.1f}{}" fill="#18202a"/>)", x, y(marker.y),
                         shapes.at(marker.series % shapes.size()));
  }
  svg += overlays_;
  return Html::trusted(svg + "</svg>\n");
}

}  // namespace capnolab
